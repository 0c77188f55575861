//go:build linux

package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

// keeper is a server process with a data directory, which comes back at the same address after a kill.
type keeper struct {
	*client.Client
	t            *testing.T
	dir, address string
	// wrapper is a command that ends by executing its last arguments.
	wrapper []string
	pid     int
	conn    *grpc.ClientConn
	kill    func()
}

// newKeeper starts a server with an empty dataset, "scan", for rows like the given ones.
func newKeeper(t *testing.T, like client.Input, wrapper ...string) *keeper {
	home := t.TempDir()
	k := &keeper{t: t, dir: filepath.Join(home, "data"), address: "unix:" + filepath.Join(home, "s"), wrapper: wrapper}
	must(t, os.Mkdir(k.dir, 0o700))
	k.start()
	_, err := k.CreateDataset(patient(t), "scan", like, pb.BaseSpace_BASE_SPACE_SPHERE, 0)
	must(t, err)
	return k
}

func (k *keeper) start() {
	t := k.t
	words := slices.Concat(k.wrapper, []string{os.Args[0], "serve", "--exit-with-stdin", "--listen", k.address})
	command := exec.Command(words[0], words[1:]...)
	command.Env = append(os.Environ(), "RUN_AS_SEIFERT=1", "SEIFERT_DATA_DIR="+k.dir)
	var log bytes.Buffer
	command.Stderr = &log
	_, err := command.StdinPipe()
	must(t, err)
	stdout, err := command.StdoutPipe()
	must(t, err)
	must(t, command.Start())
	conn, err := grpc.NewClient(k.address, grpc.WithTransportCredentials(insecure.NewCredentials()))
	must(t, err)
	k.pid, k.conn, k.Client = command.Process.Pid, conn, client.New(conn)
	k.kill = sync.OnceFunc(func() {
		_ = command.Process.Kill()
		_ = command.Wait()
		_ = conn.Close()
		if strings.Contains(log.String(), "DATA RACE") {
			t.Error(log.String())
		}
	})
	t.Cleanup(k.kill)
	if _, err := bufio.NewReader(stdout).ReadString('\n'); err != nil {
		k.kill()
		t.Fatalf("the server did not start: %s", &log)
	}
}

// samplesFile is the row file of the samples of "scan".
func (k *keeper) samplesFile() string { return filepath.Join(k.dir, "files", "1-0.rows") }

func (k *keeper) push(in client.Input) error {
	_, err := k.Append(patient(k.t), "scan", "camera", in, client.AppendOptions{})
	return err
}

// wantFit wants a fit of the dataset's first rows to give the very bytes that an upload of in gives.
func (k *keeper) wantFit(in client.Input, first ...client.FitOption) {
	k.t.Helper()
	options := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE, Sets: 12, Fitter: pb.Fitter_FITTER_PCA, Extras: &pb.Extras{Base: true}}
	want, err := k.Fit(patient(k.t), in, options)
	must(k.t, err)
	got, err := k.Fit(patient(k.t), client.Input{}, options, append(first, client.FromDataset("scan"))...)
	must(k.t, err)
	if len(want.Model) == 0 || !bytes.Equal(got.Model, want.Model) || !proto.Equal(got.Summary, want.Summary) || !proto.Equal(got.Coordinates, want.Coordinates) {
		k.t.Errorf("the dataset's fit differs from the array's:\n%v\n%v", got.Summary, want.Summary)
	}
}

func bytesOf(t *testing.T, rows client.Rows, first, end int64) []byte {
	data := make([]byte, int(end-first)*rows.RowBytes())
	must(t, rows.ReadRows(data, first, end-first))
	return data
}

type prefix struct {
	rowsOf
	rows int64
}

type rowsOf = client.Rows

func (p prefix) Rows() int64 { return p.rows }

func firstRows(in client.Input, rows int64) client.Input {
	return client.Input{Samples: prefix{in.Samples, rows}, Base: prefix{in.Base, rows}}
}

func wantStatus(t *testing.T, err error, code codes.Code, part string) {
	t.Helper()
	if s := status.Convert(err); s.Code() != code || !strings.Contains(s.Message(), part) {
		t.Errorf("got %v, want %v with %q", err, code, part)
	}
}

func TestKillsLoseAndRepeatNoRow(t *testing.T) {
	const chunks, mostRows = 20, 4
	kills := scaled(50, 1000)
	in, random := sample(t, "hopf", kills*chunks*mostRows), rand.New(rand.NewPCG(1, 2))
	k := newKeeper(t, in)
	var acknowledged, sent int64
	var unanswered, tails int
	for range kills {
		stream, err := pb.NewSeifertServiceClient(k.conn).Append(patient(t))
		must(t, err)
		must(t, stream.Send(&pb.AppendRequest{Request: &pb.AppendRequest_Start{Start: &pb.AppendStart{Dataset: "scan", Producer: "camera"}}}))
		ack, err := stream.Recv()
		must(t, err)
		stored := ack.GetProducerRows()
		if stored < acknowledged || stored > sent || ack.GetDatasetRows() != stored {
			t.Fatalf("%d rows were sent and %d acknowledged, but the server has %v", sent, acknowledged, ack)
		}
		var reader sync.WaitGroup
		reader.Go(func() {
			for err := error(nil); err == nil; ack, err = stream.Recv() {
				acknowledged = ack.GetProducerRows()
			}
		})
		sent = max(stored-random.Int64N(6), 0) // as from a client that missed the last acknowledgement
		for range 1 + random.IntN(chunks) {
			end := sent + 1 + random.Int64N(mostRows)
			chunk := &pb.RowChunk{FirstRow: sent, Samples: bytesOf(t, in.Samples, sent, end), Base: bytesOf(t, in.Base, sent, end)}
			must(t, stream.Send(&pb.AppendRequest{Request: &pb.AppendRequest_Chunk{Chunk: chunk}}))
			sent = end
			time.Sleep(time.Duration(random.IntN(2000)) * time.Microsecond)
		}
		k.kill()
		reader.Wait()
		if sent = max(sent, stored); acknowledged < sent {
			unanswered++
		}
		before := fileSize(t, k.samplesFile())
		k.start()
		if fileSize(t, k.samplesFile()) < before {
			tails++
		}
	}
	t.Logf("%d rows acknowledged; %d kills came with rows in flight, %d of them between a write and its commit", acknowledged, unanswered, tails)
	if acknowledged == 0 || unanswered == 0 {
		t.Error("no kill came during an upload")
	}

	must(t, k.push(in))
	dataset, err := k.VerifyDataset(patient(t), "scan")
	must(t, err)
	camera, err := k.Producer(patient(t), "scan", "camera")
	must(t, err)
	rows := in.Samples.Rows()
	sums := []uint32{crc32.ChecksumIEEE(bytesOf(t, in.Samples, 0, rows)), crc32.ChecksumIEEE(bytesOf(t, in.Base, 0, rows))}
	if dataset.GetRows() != rows || !slices.Equal(camera.GetChecksums(), sums) {
		t.Errorf("got %v and %v, want %d rows with the checksums %v", dataset, camera, rows, sums)
	}
	k.wantFit(in)
}

func fileSize(t *testing.T, path string) int64 {
	info, err := os.Stat(path)
	must(t, err)
	return info.Size()
}

func TestTornLastWriteIsRecovered(t *testing.T) {
	in := sample(t, "hopf", 1000)
	k := newKeeper(t, in)
	must(t, k.push(firstRows(in, 600)))
	k.kill()
	whole, err := os.ReadFile(k.samplesFile())
	must(t, err)
	must(t, os.WriteFile(k.samplesFile(), slices.Concat(whole, whole[32:32+50], make([]byte, 4096)), 0o600))
	k.start()
	if size := fileSize(t, k.samplesFile()); size != int64(len(whole)) {
		t.Errorf("the file has %d bytes, want the %d that were acknowledged", size, len(whole))
	}
	must(t, k.push(in))
	k.wantFit(in)
}

// Damage to the last row looks like a torn write, but that row was acknowledged.
func TestFlippedBitIsReported(t *testing.T) {
	in := sample(t, "hopf", 1000)
	k := newKeeper(t, in)
	must(t, k.push(in))
	k.kill()
	data, err := os.ReadFile(k.samplesFile())
	must(t, err)
	data[len(data)-20] ^= 1
	must(t, os.WriteFile(k.samplesFile(), data, 0o600))
	k.start()
	_, err = k.Fit(patient(t), client.Input{}, nil, client.FromDataset("scan"))
	wantStatus(t, err, codes.DataLoss, "row 999 fails its checksum")
	run(t, "datasets verify scan --server "+k.address, 1, "the 999 rows before it are sound")
	k.wantFit(firstRows(in, 999), client.FirstRows(999))
}

func TestPushingAgainRepairsARowOrFails(t *testing.T) {
	t.Chdir(t.TempDir())
	run(t, "sample hopf --rows 100 --out in", 0, "")
	const push, stride = "push scan in/samples.npy --base in/base.npy --base-space sphere --data-dir data", 4*8 + 4
	run(t, push, 0, "Pushed 100 rows")
	path := filepath.Join("data", "files", "1-0.rows")
	sound, err := os.ReadFile(path)
	must(t, err)

	data := slices.Clone(sound)
	data[32+7*stride] ^= 1   // a value of row 7
	data[32+9*stride-1] ^= 1 // the checksum of row 8
	must(t, os.WriteFile(path, data, 0o600))
	run(t, push, 0, "repaired 2 that the server had damaged, and skipped 98")
	if data, err = os.ReadFile(path); err != nil || !bytes.Equal(data, sound) {
		t.Errorf("the file is not as it was: %v", err)
	}

	clear(data[32+50*stride:][:stride]) // nothing is left to compare the row with
	must(t, os.WriteFile(path, data, 0o600))
	run(t, push, 1, "row 50 fails its checksum")
}

// damageNewestMetaPage makes bbolt go back one commit. Each of the first two pages has a header of 16
// bytes, and 48 bytes further on the number of its transaction.
func damageNewestMetaPage(t *testing.T, dir string) {
	path := filepath.Join(dir, "catalogue.db")
	data, err := os.ReadFile(path)
	must(t, err)
	first, second := data[64:], data[os.Getpagesize()+64:]
	if binary.LittleEndian.Uint64(second) > binary.LittleEndian.Uint64(first) {
		first = second
	}
	first[0] ^= 1
	must(t, os.WriteFile(path, data, 0o600))
}

func TestWhatADamagedCatalogueForgetsIsSetAside(t *testing.T) {
	in := sample(t, "hopf", 1000)
	k := newKeeper(t, in)
	wantSetAside := func(name string, want []byte) {
		t.Helper()
		k.kill()
		damageNewestMetaPage(t, k.dir)
		p := serve(t, "--data-dir "+k.dir)
		p.stop()
		found, _ := filepath.Glob(filepath.Join(k.dir, "set-aside", "*", name))
		if len(found) != 1 || !strings.Contains(p.log(), name) {
			t.Fatalf("%s was set aside %d times, and the log is:\n%s", name, len(found), p.log())
		}
		if got, err := os.ReadFile(found[0]); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s is not whole: %v", name, err)
		}
		k.start()
	}
	result, err := k.Fit(patient(t), in, &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE, Sets: 12, Fitter: pb.Fitter_FITTER_PCA}, client.StoreModel("m"))
	must(t, err)
	wantSetAside("2.model", result.Model)

	must(t, k.push(firstRows(in, 600)))
	must(t, k.push(in))
	rows, err := os.ReadFile(k.samplesFile())
	must(t, err)
	wantSetAside("1-0.rows.from-600", rows[32+600*36:])
}

// fill stores a thousand rows, and wants the rest refused with those kept.
func (k *keeper) fill(in client.Input, cause string) {
	must(k.t, k.push(firstRows(in, 1000)))
	wantStatus(k.t, k.push(in), codes.ResourceExhausted, "--data-dir is full ("+cause)
	dataset, err := k.VerifyDataset(patient(k.t), "scan")
	must(k.t, err)
	if size := fileSize(k.t, "/proc/"+strconv.Itoa(k.pid)+"/root"+k.samplesFile()); dataset.GetRows() != 1000 || size != 32+1000*36 {
		k.t.Errorf("got %v and a file of %d bytes, want only the first 1000 rows", dataset, size)
	}
	k.wantFit(firstRows(in, 1000))
}

func TestFileSizeLimitIsReported(t *testing.T) {
	in := sample(t, "hopf", 8000)
	k := newKeeper(t, in)
	var limit unix.Rlimit
	must(t, unix.Prlimit(k.pid, unix.RLIMIT_FSIZE, nil, &limit))
	must(t, unix.Prlimit(k.pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 200_000, Max: limit.Max}, nil))
	k.fill(in, "file too large")
	must(t, unix.Prlimit(k.pid, unix.RLIMIT_FSIZE, &limit, nil))
	must(t, k.push(in)) // with room again, and no restart
	dataset, err := k.VerifyDataset(patient(t), "scan")
	if err != nil || dataset.GetRows() != 8000 {
		t.Errorf("got %v, %v, want 8000 sound rows", dataset, err)
	}
}

func TestFullDiskIsReported(t *testing.T) {
	wrapper := []string{"unshare", "-rm", "sh", "-c", `mount -t tmpfs -o size=256k none "$SEIFERT_DATA_DIR" && exec "$@"`, "sh"}
	probe := exec.Command(wrapper[0], append(wrapper[1:], "true")...)
	probe.Env = append(os.Environ(), "SEIFERT_DATA_DIR="+t.TempDir())
	if output, err := probe.CombinedOutput(); err != nil {
		t.Skipf("a small file system cannot be mounted here: %v %s", err, output)
	}
	in := sample(t, "hopf", 8000)
	k := newKeeper(t, in, wrapper...)
	k.fill(in, "no space left")
	if err := os.WriteFile("/proc/"+strconv.Itoa(k.pid)+"/root"+k.dir+"/filler", make([]byte, 256<<10), 0o600); !errors.Is(err, unix.ENOSPC) {
		t.Fatalf("filling the last of the disk gave %v", err)
	}
	must(t, k.DeleteDataset(patient(t), "scan")) // the way out must not need room itself
}

func TestSecondServerOnADirectoryIsRefused(t *testing.T) {
	in := sample(t, "hopf", 10)
	k := newKeeper(t, in)
	run(t, "serve --listen 127.0.0.1:0 --data-dir "+k.dir, 1, "another server is using it")
	must(t, k.push(in))
}

func TestWatchOutlivesAKill(t *testing.T) {
	in := sample(t, "hopf", 9)
	k := newKeeper(t, in)
	watcher, err := client.Dial(k.address)
	must(t, err)
	defer watcher.Close()
	var rows []int64
	outages := 0
	options := client.WatchOptions{Interval: time.Millisecond, Reconnect: client.Reconnect{Lost: func(error) { outages++ }}}
	err = watcher.Watch(patient(t), "scan", options, func(update *pb.WatchUpdate) error {
		if rows = append(rows, update.GetSummary().GetRows()); len(rows) > 1 {
			return k.DeleteDataset(patient(t), "scan")
		}
		k.kill()
		k.start()
		return k.push(in)
	})
	wantStatus(t, err, codes.NotFound, "has been deleted")
	if !slices.Equal(rows, []int64{0, 9}) || outages != 1 {
		t.Errorf("got updates of %v rows and %d outages, want [0 9] and 1", rows, outages)
	}
}
