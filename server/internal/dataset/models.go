package dataset

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	bolt "go.etcd.io/bbolt"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/access"
)

type model struct {
	id   uint64
	info *pb.StoredModel
}

func (m model) file() string { return fmt.Sprintf("%d.model", m.id) }

func readModel(tx *bolt.Tx, name string) (m model, err error) {
	record := tx.Bucket(modelsBucket).Get([]byte(name))
	if record == nil {
		return m, notFound("model", name)
	}
	m.info = new(pb.StoredModel)
	m.id, err = parse([]byte(name), record, m.info)
	return m, err
}

func readModels(tx *bolt.Tx) (models []model, err error) {
	err = tx.Bucket(modelsBucket).ForEach(func(name, _ []byte) error {
		m, err := readModel(tx, string(name))
		models = append(models, m)
		return err
	})
	return models, err
}

func (s *Store) model(field, name string) (m model, err error) {
	if err := CheckName(field, name); err != nil {
		return m, err
	}
	err = s.db.View(func(tx *bolt.Tx) (err error) {
		m, err = readModel(tx, name)
		return err
	})
	return m, err
}

// PutModel stores the bytes of a model file, in place of any model of that name, whose owner it keeps.
// If it fails, the earlier model stays.
func (s *Store) PutModel(caller access.Caller, name, dataset string, summary *pb.Summary, data []byte) error {
	s.names.Lock()
	defer s.names.Unlock()
	old, err := s.model("store_model", name)
	if err != nil && status.Code(err) != codes.NotFound {
		return err
	}
	m := model{info: &pb.StoredModel{Name: name, Dataset: dataset, Summary: summary, DiskBytes: int64(len(data)), CreatedUnix: time.Now().Unix()}}
	if m.info.Owner = caller.Name; old.info != nil {
		m.info.Owner = old.info.GetOwner()
	}
	if err := caller.MayChange("model", name, m.info.GetOwner()); err != nil {
		return err
	}
	growth := m.info.GetDiskBytes() - old.info.GetDiskBytes()
	if err := s.claim(max(growth, 0)); err != nil {
		return err
	}
	err = s.db.Update(func(tx *bolt.Tx) (err error) {
		if m.id, err = nextID(tx); err != nil {
			return err
		}
		if err := writeFile(s.path(m.file()), data); err != nil {
			return err
		}
		return put(tx.Bucket(modelsBucket), []byte(name), m.id, m.info)
	})
	if err != nil {
		s.free(max(growth, 0))
		return s.orFull(err)
	}
	if old.info != nil {
		s.remove(old.file())
		s.free(max(-growth, 0))
	}
	return nil
}

// Model describes a stored model. A misspelled name is reported as a fault in the given field.
func (s *Store) Model(field, name string) (*pb.StoredModel, error) {
	m, err := s.model(field, name)
	return m.info, err
}

// ModelFile returns the bytes that were stored. They carry their own version and checksum.
func (s *Store) ModelFile(name string) ([]byte, error) {
	file, size, err := s.openModel(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data := make([]byte, size)
	if _, err := io.ReadFull(file, data); err != nil {
		return nil, damaged("the file of model %q cannot be read whole: %v", name, err)
	}
	return data, nil
}

func (s *Store) openModel(name string) (*os.File, int64, error) {
	s.names.Lock()
	defer s.names.Unlock()
	m, err := s.model("model_name", name)
	if err != nil {
		return nil, 0, err
	}
	file, err := os.Open(s.path(m.file()))
	if errors.Is(err, fs.ErrNotExist) {
		err = damaged("the file of model %q is missing", name)
	}
	return file, m.info.GetDiskBytes(), err
}

// Models describes every stored model, in order of name.
func (s *Store) Models() (list []*pb.StoredModel, err error) {
	err = s.db.View(func(tx *bolt.Tx) error {
		models, err := readModels(tx)
		for _, m := range models {
			list = append(list, m.info)
		}
		return err
	})
	return list, err
}

// DeleteModel removes a stored model.
func (s *Store) DeleteModel(caller access.Caller, name string) error {
	s.names.Lock()
	defer s.names.Unlock()
	m, err := s.model("name", name)
	if err == nil {
		err = caller.MayChange("model", name, m.info.GetOwner())
	}
	if err != nil {
		return err
	}
	if err := s.db.Update(func(tx *bolt.Tx) error { return tx.Bucket(modelsBucket).Delete([]byte(name)) }); err != nil {
		return s.orFull(err)
	}
	s.remove(m.file())
	s.free(m.info.GetDiskBytes())
	return nil
}
