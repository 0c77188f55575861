package dataset

import (
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/upload"
)

// listedProducers bounds the producers that one answer names.
const listedProducers = 1000

// Dataset is one dataset for as long as it exists. It never stands for a later one of the same name.
type Dataset struct {
	store *Store
	// Spec has the fields that never change, and Layout its arrays.
	Spec   *pb.Dataset
	Layout upload.Layout

	deleted chan struct{}
	// mu is held for the whole of an append, so whoever holds it sees only what is on disk.
	mu    sync.Mutex
	grown chan struct{}
}

// Create makes a dataset with the name, arrays, base space, base map and owner of spec. If it is there
// already, it keeps its owner and created is false.
func (s *Store) Create(spec *pb.Dataset) (d *Dataset, created bool, err error) {
	if err := CheckName("name", spec.GetName()); err != nil {
		return nil, false, err
	}
	e, err := newEntry(0, spec)
	if err != nil {
		return nil, false, err
	}
	e.info = fixedPart(e)
	s.names.Lock()
	defer s.names.Unlock()
	d, err = s.lookUp(spec.GetName())
	switch {
	case status.Code(err) == codes.NotFound:
		if err := s.create(e); err != nil {
			return nil, false, s.orFull(err)
		}
		d, err = s.lookUp(spec.GetName())
		return d, true, err
	case err != nil:
		return nil, false, err
	case !d.Layout.Equal(e.layout) || d.Spec.GetBaseSpace() != spec.GetBaseSpace() || d.Spec.GetBaseMap() != spec.GetBaseMap():
		return nil, false, status.Errorf(codes.AlreadyExists, "dataset %q has %s; this asks for %s",
			spec.GetName(), describe(d.Spec, d.Layout), describe(e.info, e.layout))
	}
	return d, false, nil
}

func fixedPart(e *entry) *pb.Dataset {
	return &pb.Dataset{
		Name: e.info.GetName(), Arrays: e.layout.Headers(), BaseSpace: e.info.GetBaseSpace(), BaseMap: e.info.GetBaseMap(), Owner: e.info.GetOwner(),
		Particles: e.info.GetParticles(), PhaseFlipped: e.info.GetPhaseFlipped(),
	}
}

func describe(spec *pb.Dataset, layout upload.Layout) string {
	text := layout.String()
	if spec.GetBaseSpace() != 0 {
		text += ", " + spec.GetBaseSpace().String()
	}
	if spec.GetBaseMap() != 0 {
		text += ", " + spec.GetBaseMap().String()
	}
	return text
}

func (s *Store) create(e *entry) error {
	if err := s.claim(e.size(0)); err != nil {
		return err
	}
	e.info.CreatedUnix = time.Now().Unix()
	e.info.UpdatedUnix = e.info.CreatedUnix
	err := s.db.Update(func(tx *bolt.Tx) (err error) {
		if e.id, err = nextID(tx); err != nil {
			return err
		}
		for i := range e.files {
			e.files[i].id = e.id
			if err := writeFile(s.path(e.files[i].name()), e.files[i].header()); err != nil {
				return err
			}
		}
		return e.put(tx)
	})
	if err != nil {
		s.free(e.size(0))
	}
	return err
}

// Dataset finds a dataset. A misspelled name is reported as a fault in the given field.
func (s *Store) Dataset(field, name string) (*Dataset, error) {
	if err := CheckName(field, name); err != nil {
		return nil, err
	}
	s.names.Lock()
	defer s.names.Unlock()
	return s.lookUp(name)
}

func (s *Store) lookUp(name string) (*Dataset, error) {
	if d := s.datasets[name]; d != nil {
		return d, nil
	}
	err := s.db.View(func(tx *bolt.Tx) error {
		e, err := readEntry(tx, name)
		if err == nil {
			s.datasets[name] = &Dataset{store: s, Spec: fixedPart(e), Layout: e.layout, deleted: make(chan struct{}), grown: make(chan struct{})}
		}
		return err
	})
	return s.datasets[name], err
}

// List describes every dataset, in order of name.
func (s *Store) List() (list []*pb.Dataset, err error) {
	err = s.db.View(func(tx *bolt.Tx) error {
		entries, err := readEntries(tx)
		if err != nil {
			return err
		}
		for _, e := range entries {
			list = append(list, e.info)
		}
		return nil
	})
	return list, err
}

// view reads the dataset's records. The caller holds mu.
func (d *Dataset) view(read func(*bolt.Tx, *entry) error) error {
	select {
	case <-d.deleted:
		return d.Gone()
	default:
	}
	return d.store.db.View(func(tx *bolt.Tx) error {
		e, err := readEntry(tx, d.Spec.GetName())
		if err != nil {
			return err
		}
		return read(tx, e)
	})
}

func (d *Dataset) entry() (current *entry, err error) {
	err = d.view(func(_ *bolt.Tx, e *entry) error {
		current = e
		return nil
	})
	return current, err
}

// Describe returns the dataset as it is on disk, with one producer or, for "", the first of them all.
func (d *Dataset) Describe(producer string) (info *pb.Dataset, producers []*pb.Producer, err error) {
	if err := checkProducer(producer); producer != "" && err != nil {
		return nil, nil, err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	err = d.view(func(tx *bolt.Tx, e *entry) (err error) {
		if info = e.info; producer == "" {
			producers, err = e.producers(tx, listedProducers)
			return err
		}
		p, err := e.producer(tx, producer)
		producers = []*pb.Producer{p}
		return err
	})
	return info, producers, err
}

// Deleted is closed when the dataset is deleted.
func (d *Dataset) Deleted() <-chan struct{} { return d.deleted }

// Gone is the error for a dataset that has been deleted.
func (d *Dataset) Gone() error {
	return status.Errorf(codes.NotFound, "dataset %q has been deleted", d.Spec.GetName())
}

// Delete removes the dataset. Open snapshots stay readable.
func (d *Dataset) Delete() error {
	s := d.store
	s.names.Lock()
	defer s.names.Unlock()
	d.mu.Lock()
	defer d.mu.Unlock()
	e, err := d.entry()
	if err != nil {
		return err
	}
	if err := s.db.Update(e.remove); err != nil {
		return s.orFull(err)
	}
	for _, f := range e.files {
		s.remove(f.name())
	}
	s.free(e.info.GetDiskBytes())
	delete(s.datasets, d.Spec.GetName())
	close(d.deleted)
	return nil
}
