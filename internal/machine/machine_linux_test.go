package machine

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"
)

func TestCgroupLimits(t *testing.T) {
	const (
		unified   = "30 24 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw\n"
		legacy    = "35 25 0:30 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n36 25 0:31 / /sys/fs/cgroup/memory rw shared:9 - cgroup cgroup rw,memory\n"
		unlimited = "9223372036854771712\n"
	)
	for name, c := range map[string]struct {
		groups, mounts string
		files          map[string]string
		want           int64
	}{
		"no groups":    {want: math.MaxInt64},
		"v2, no limit": {"0::/a\n", unified, map[string]string{"a/memory.max": "max\n"}, math.MaxInt64},
		"v2, a parent's limit": {"0::/job/step/task\n", unified,
			map[string]string{"job/memory.max": "500\n", "job/step/memory.max": "900\n", "job/step/task/memory.max": "max\n", "other/memory.max": "1\n"}, 500},
		"v2, throttled":     {"0::/a\n", unified, map[string]string{"a/memory.max": "500\n", "a/memory.high": "400\n"}, 400},
		"v2, own namespace": {"0::/\n", unified, map[string]string{"memory.max": "300\n"}, 300},
		"v1, a Slurm job's limit": {"5:cpu:/\n4:memory:/slurm/job_7/step_0\n0::/\n", legacy,
			map[string]string{"memory/slurm/job_7/memory.limit_in_bytes": "700\n", "memory/slurm/job_7/step_0/memory.limit_in_bytes": unlimited}, 700},
		"v1, only its own group mounted": {"4:cpu,memory:/docker/abc\n", "36 25 0:31 /docker/abc /sys/fs/cgroup/with\\040space ro - cgroup cgroup rw,cpu,memory\n",
			map[string]string{"with space/memory.limit_in_bytes": "600\n"}, 600},
		"v1, a hidden parent's limit": {"4:memory:/pod/abc\n", "36 25 0:31 /pod/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
			map[string]string{"memory/memory.limit_in_bytes": unlimited, "memory/memory.stat": "cache 1\nhierarchical_memory_limit 200\n"}, 200},
		"another group mounted": {"4:memory:/pod/abcd\n", "36 25 0:31 /pod/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
			map[string]string{"memory/memory.limit_in_bytes": "1\n"}, math.MaxInt64},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}, "proc/self/mountinfo": {Data: []byte(c.mounts)}}
		for file, text := range c.files {
			root["sys/fs/cgroup/"+file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func FuzzMemoryGroups(f *testing.F) {
	f.Add("0::/a/../b\n", "30 24 0:26 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n")
	f.Fuzz(func(t *testing.T, memberships, mounts string) {
		for _, g := range memoryGroups(memberships, mounts) {
			if !strings.HasPrefix(g.path, "/") { // the walk up to the root would never end
				t.Errorf("the path %q is not absolute", g.path)
			}
		}
	})
}

func TestCheckDisk(t *testing.T) {
	if err := CheckDisk(t.TempDir(), 1); err != nil {
		t.Error(err)
	}
	if err := CheckDisk(t.TempDir(), 1<<62); err == nil || !strings.Contains(err.Error(), "4.0 EiB are needed") {
		t.Errorf("got %v", err)
	}
}
