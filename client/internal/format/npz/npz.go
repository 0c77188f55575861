// Package npz reads one array of a NumPy .npz archive, compressed or not.
package npz

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/npy"
	"seifert/client/internal/seekable"
)

// Magic starts every zip archive that has a member.
const Magic = "PK\x03\x04"

// Read returns the array called key. An empty key means the only one.
func Read(ctx context.Context, data *io.SectionReader, key string, scratch *seekable.Scratch, remarks *format.Remarks) (*format.Array, error) {
	archive, err := zip.NewReader(data, data.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no member is ever written out
		return nil, fmt.Errorf("truncated, or not a .npz archive: %w", err)
	}
	var keys []string
	var members []*zip.File
	for _, member := range archive.File {
		if name, ok := strings.CutSuffix(member.Name, ".npy"); ok {
			keys, members = append(keys, name), append(members, member)
		}
	}
	i, err := format.Choose(keys, key)
	if err != nil {
		return nil, err
	}
	remarks.Notef("array %q of an archive that holds %s", keys[i], format.List(keys))
	place := fmt.Sprintf("array %q", keys[i])
	content, err := unpack(ctx, data, members[i], scratch, remarks)
	if err != nil {
		return nil, format.Within(place, err)
	}
	array, err := npy.Read(content, remarks)
	if err != nil {
		return nil, format.Within(place, err)
	}
	return array, nil
}

// unpack returns a member's bytes: in place if they are stored as they are, and else as a copy.
func unpack(ctx context.Context, data *io.SectionReader, member *zip.File, scratch *seekable.Scratch, remarks *format.Remarks) (*io.SectionReader, error) {
	offset, err := member.DataOffset()
	if err != nil {
		return nil, err
	}
	if offset > data.Size() || member.CompressedSize64 > uint64(data.Size()-offset) {
		return nil, fmt.Errorf("truncated: %d bytes are declared from byte %d, but the file has %d", member.CompressedSize64, offset, data.Size())
	}
	if member.Method == zip.Store {
		return io.NewSectionReader(data, offset, int64(member.CompressedSize64)), nil
	}
	content, err := member.Open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return format.CopyDeclared(ctx, content, npy.DeclaredSize, scratch, remarks)
}
