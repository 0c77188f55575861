package dataset

import (
	"cmp"
	"errors"
	"os"
	"strings"
	"syscall"
	"unicode"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/server/internal/problem"
)

// CheckName refuses a misspelled name of a dataset or a model. No name ever becomes a path.
func CheckName(field, name string) error {
	const alphanumeric = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
	if name == "" || len(name) > 128 || !strings.Contains(alphanumeric, name[:1]) || strings.Trim(name, alphanumeric+"._-") != "" {
		return problem.Invalid(field, "%.140q is not 1 to 128 letters, digits, '.', '_' and '-' that start with a letter or a digit", name)
	}
	return nil
}

func checkProducer(name string) error {
	if name == "" || len(name) > 1024 || strings.ContainsFunc(name, unicode.IsControl) {
		return problem.Invalid("producer", "its name must be 1 to 1,024 bytes without control characters")
	}
	return nil
}

func notFound(kind, name string) error {
	return status.Errorf(codes.NotFound, "there is no %s named %q", kind, name)
}

func damaged(format string, args ...any) error { return status.Errorf(codes.DataLoss, format, args...) }

func newer(what string, version byte) error {
	return status.Errorf(codes.FailedPrecondition,
		"%s has format version %d, from a newer Seifert; this one reads up to version %d", what, version, formatVersion)
}

// orFull explains a write that failed for lack of room, and returns any other error unchanged.
func (s *Store) orFull(err error) error {
	if _, ok := status.FromError(err); ok {
		return err
	}
	causes := err
	if _, known := errors.AsType[syscall.Errno](err); !known {
		causes = s.probeRoom() // bbolt drops the cause when it fails to grow its file
	}
	for _, cause := range []syscall.Errno{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG} {
		if errors.Is(causes, cause) {
			return status.Errorf(codes.ResourceExhausted, "the disk of the server's --data-dir is full (%v); all that was acknowledged is kept", cause)
		}
	}
	return err
}

// probeRoom writes one byte of a temporary file, as far out as the catalogue's next growth could reach.
func (s *Store) probeRoom() error {
	catalogue, err := os.Stat(s.db.Path())
	if err != nil {
		return err
	}
	file, err := os.CreateTemp(s.dir, ".probe-")
	if err != nil {
		return err
	}
	defer file.Close()
	_ = os.Remove(file.Name())
	_, err = file.WriteAt([]byte{0}, 2*catalogue.Size())
	return cmp.Or(err, file.Sync())
}
