package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

const (
	versionFile   = "version"
	catalogueFile = "catalogue.db"
	filesFolder   = "files"
	versionMagic  = "SEIFERT DATA\n"
)

// Store is an open data directory. It is safe for concurrent use.
type Store struct {
	// Warnings says what Open found that the operator should know of.
	Warnings []string

	dir string
	db  *bolt.DB

	// names is held to create, open or delete a dataset or a model, and before any dataset's own lock.
	names    sync.Mutex
	datasets map[string]*Dataset

	space       sync.Mutex
	used, limit int64
}

// Open opens a data directory, makes it if need be, and sets aside what a crash left. It refuses one
// that is in use. Rows and models may take up to limit bytes, or any number if that is 0.
func Open(dir string, limit int64) (*Store, error) {
	s := &Store{dir: dir, limit: limit, datasets: map[string]*Dataset{}}
	if err := s.open(); err != nil {
		if s.db != nil {
			_ = s.db.Close() // err is the cause
		}
		return nil, fmt.Errorf("cannot use the data directory %s: %s", dir, status.Convert(err).Message())
	}
	return s, nil
}

func (s *Store) open() (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if p := recover(); p != nil { // how bbolt meets a page that makes no sense
			err = fmt.Errorf("its catalogue is damaged: %v", p)
		}
	}()
	versioned, err := s.checkVersion()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(s.path(""), 0o750); err != nil {
		return err
	}
	early, _ := os.ReadDir(s.path("")) // recover reads it again under the lock, and reports a failure
	catalogue := filepath.Join(s.dir, catalogueFile)
	if info, err := os.Stat(catalogue); len(early) > 0 && (err != nil || info.Size() == 0) {
		return fmt.Errorf("it has files but no %s; restore that, or move %s away", catalogueFile, s.path(""))
	}
	if s.db, err = bolt.Open(catalogue, 0o640, &bolt.Options{Timeout: 200 * time.Millisecond}); errors.Is(err, bolterrors.ErrTimeout) {
		return errors.New("another server is using it")
	} else if err != nil {
		return fmt.Errorf("%s: %w", catalogueFile, err)
	}
	if !versioned {
		if err := s.initialize(); err != nil {
			return err
		}
	}
	// A server that was killed may have written its last transaction without syncing it.
	if err := s.db.Sync(); err != nil {
		return err
	}
	return s.db.View(s.recover)
}

// checkVersion reports whether the directory has been set up. An empty file is that of a first start
// that did not finish.
func (s *Store) checkVersion() (bool, error) {
	data, err := os.ReadFile(filepath.Join(s.dir, versionFile))
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return false, err
	case len(data) == 0:
		return false, nil
	case data[0] == 0 || string(data[1:]) != versionMagic:
		return false, fmt.Errorf("its file %q is damaged, or is not Seifert's", versionFile)
	case data[0] > formatVersion:
		return false, newer("it", data[0])
	}
	return true, nil
}

func (s *Store) initialize() error {
	err := s.db.Update(func(tx *bolt.Tx) error {
		for _, name := range [][]byte{datasetsBucket, modelsBucket, producersBucket, runsBucket} {
			if _, err := tx.CreateBucketIfNotExists(name); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		err = writeFile(filepath.Join(s.dir, versionFile), append([]byte{formatVersion}, versionMagic...))
	}
	if err == nil {
		_ = syncFolder(filepath.Dir(filepath.Clean(s.dir))) // one that we may not read is not one that we made
	}
	return err
}

// trim drops what a failed append wrote after a dataset's last row. If it cannot, the next append writes over it.
func (s *Store) trim(e *entry) {
	for _, f := range e.files {
		if file, err := s.openRows(f, os.O_RDWR); err == nil {
			if info, err := file.Stat(); err == nil && info.Size() > f.size(e.info.GetRows()) {
				_ = file.Truncate(f.size(e.info.GetRows()))
			}
			_ = file.Close()
		}
	}
}

// Close lets go of the directory. Snapshots stay readable.
func (s *Store) Close() error { return s.db.Close() }

func (s *Store) path(name string) string { return filepath.Join(s.dir, filesFolder, name) }

// remove deletes the file of a deleted dataset or model. If it cannot, the next start sets the file aside.
func (s *Store) remove(name string) { _ = os.Remove(s.path(name)) }

func (s *Store) openRows(f rowFile, mode int) (*os.File, error) {
	file, err := os.OpenFile(s.path(f.name()), mode, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, damaged("%v is missing", f)
	} else if err != nil {
		return nil, err
	}
	if err := f.checkHeader(file); err != nil {
		_ = file.Close()
		return nil, err
	}
	return file, nil
}

// claim counts bytes against the limit, or frees them if they are negative.
func (s *Store) claim(bytes int64) error {
	s.space.Lock()
	defer s.space.Unlock()
	if bytes > 0 && s.limit > 0 && s.used+bytes > s.limit {
		return status.Errorf(codes.ResourceExhausted,
			"%d bytes of disk are needed and the limit is %d; delete a dataset or a model, or raise the server's --max-disk", s.used+bytes, s.limit)
	}
	s.used += bytes
	return nil
}

func (s *Store) free(bytes int64) { _ = s.claim(-bytes) }

// nextID returns a number that no file of this directory has ever had.
func nextID(tx *bolt.Tx) (uint64, error) { return tx.Bucket(datasetsBucket).NextSequence() }

func writeFile(path string, data []byte) error { return copyToFile(path, bytes.NewReader(data)) }

func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	defer folder.Close()
	return folder.Sync()
}
