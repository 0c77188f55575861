package dataset

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"

	bolt "go.etcd.io/bbolt"
	"google.golang.org/protobuf/proto"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/upload"
)

// The catalogue's buckets. Numbers in keys are big-endian, so that they sort.
var (
	datasetsBucket  = []byte("datasets")  // name → id, pb.Dataset
	modelsBucket    = []byte("models")    // name → id, pb.StoredModel
	producersBucket = []byte("producers") // id, producer → pb.Producer
	runsBucket      = []byte("runs")      // id, producer, 0, its own row → the dataset's row
)

// put stores a record: the version, a number, a message, and a checksum that covers the key too.
// bbolt checks only its own meta pages.
func put(bucket *bolt.Bucket, key []byte, number uint64, message proto.Message) error {
	record, err := proto.MarshalOptions{}.MarshalAppend(binary.LittleEndian.AppendUint64([]byte{formatVersion}, number), message)
	if err != nil {
		return err
	}
	return bucket.Put(key, binary.LittleEndian.AppendUint32(record, recordSum(key, record)))
}

func recordSum(key, body []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, body)
}

// parse is the inverse of put. The message may be nil.
func parse(key, record []byte, message proto.Message) (uint64, error) {
	const start = 9
	end := len(record) - sumBytes
	if end < start || recordSum(key, record[:end]) != binary.LittleEndian.Uint32(record[end:]) {
		return 0, damaged("the catalogue's record %q fails its checksum", key)
	}
	if record[0] != formatVersion {
		return 0, newer("the catalogue", record[0])
	}
	if message != nil && proto.Unmarshal(record[start:end], message) != nil {
		return 0, damaged("the catalogue's record %q cannot be parsed", key)
	}
	return binary.LittleEndian.Uint64(record[1:]), nil
}

// entry is a dataset as one transaction saw it.
type entry struct {
	id     uint64
	info   *pb.Dataset
	layout upload.Layout
	files  []rowFile
}

func newEntry(id uint64, info *pb.Dataset) (*entry, error) {
	layout, err := upload.NewLayout(info.GetArrays())
	if err != nil {
		return nil, err
	}
	e := &entry{id: id, info: info, layout: layout}
	for array, rowBytes := range layout.RowBytes() {
		e.files = append(e.files, rowFile{info.GetName(), id, array, rowBytes})
	}
	return e, nil
}

func readEntry(tx *bolt.Tx, name string) (*entry, error) {
	record := tx.Bucket(datasetsBucket).Get([]byte(name))
	if record == nil {
		return nil, notFound("dataset", name)
	}
	info := new(pb.Dataset)
	id, err := parse([]byte(name), record, info)
	if err != nil {
		return nil, err
	}
	return newEntry(id, info)
}

func readEntries(tx *bolt.Tx) (entries []*entry, err error) {
	err = tx.Bucket(datasetsBucket).ForEach(func(name, _ []byte) error {
		e, err := readEntry(tx, string(name))
		entries = append(entries, e)
		return err
	})
	return entries, err
}

func (e *entry) put(tx *bolt.Tx) error {
	e.info.DiskBytes = e.size(e.info.GetRows())
	return put(tx.Bucket(datasetsBucket), []byte(e.info.GetName()), e.id, e.info)
}

// size is that of all the files when they hold that many rows.
func (e *entry) size(rows int64) (total int64) {
	for _, f := range e.files {
		total += f.size(rows)
	}
	return total
}

func (e *entry) key(producer string) []byte {
	return append(binary.BigEndian.AppendUint64(nil, e.id), producer...)
}

func (e *entry) producer(tx *bolt.Tx, name string) (*pb.Producer, error) {
	p := &pb.Producer{Name: name, Checksums: make([]uint32, len(e.files))}
	if record := tx.Bucket(producersBucket).Get(e.key(name)); record != nil {
		_, err := parse(e.key(name), record, p)
		return p, err
	}
	return p, nil
}

func (e *entry) producers(tx *bolt.Tx, most int) (list []*pb.Producer, err error) {
	cursor, prefix := tx.Bucket(producersBucket).Cursor(), e.key("")
	for key, record := cursor.Seek(prefix); err == nil && bytes.HasPrefix(key, prefix) && len(list) < most; key, record = cursor.Next() {
		list = append(list, new(pb.Producer))
		_, err = parse(key, record, list[len(list)-1])
	}
	return list, err
}

// A run is rows of one producer that lie together in the dataset. It lasts until the producer's next.
func (e *entry) runKey(producer string, row int64) []byte {
	return binary.BigEndian.AppendUint64(e.key(producer+"\x00"), uint64(row))
}

// locate returns where a producer's row lies in the dataset, and the producer's row that starts its next
// run, or limit if that is less. For the row after its last, it gives the place that would extend a run.
func (e *entry) locate(tx *bolt.Tx, producer string, row, limit int64) (place, end int64, err error) {
	cursor, prefix := tx.Bucket(runsBucket).Cursor(), e.key(producer+"\x00")
	first := func(key []byte) int64 { return int64(binary.BigEndian.Uint64(key[len(key)-8:])) }
	key, _ := cursor.Seek(e.runKey(producer, row+1))
	if bytes.HasPrefix(key, prefix) {
		limit = min(limit, first(key))
	}
	previous := cursor.Prev
	if key == nil {
		previous = cursor.Last
	}
	key, record := previous()
	if !bytes.HasPrefix(key, prefix) || limit <= row {
		return 0, 0, damaged("the catalogue has lost row %d of producer %q", row, producer)
	}
	start, err := parse(key, record, nil)
	return int64(start) + row - first(key), limit, err
}

// remove deletes the dataset's records.
func (e *entry) remove(tx *bolt.Tx) error {
	for _, name := range [][]byte{producersBucket, runsBucket} {
		var keys [][]byte
		bucket, prefix := tx.Bucket(name), e.key("")
		cursor := bucket.Cursor()
		for key, _ := cursor.Seek(prefix); bytes.HasPrefix(key, prefix); key, _ = cursor.Next() {
			keys = append(keys, slices.Clone(key))
		}
		for _, key := range keys {
			if err := bucket.Delete(key); err != nil {
				return err
			}
		}
	}
	return tx.Bucket(datasetsBucket).Delete([]byte(e.info.GetName()))
}
