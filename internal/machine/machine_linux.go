package machine

import (
	"cmp"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func memory() int64 {
	physical := int64(assumedMemory)
	if info := new(unix.Sysinfo_t); unix.Sysinfo(info) == nil {
		physical = int64(info.Totalram) * int64(info.Unit)
	}
	return min(physical, cgroupLimit(os.DirFS("/")))
}

func freeDisk(dir string) (bytes float64, known bool) {
	var disk unix.Statfs_t
	known = unix.Statfs(dir, &disk) == nil && disk.Blocks > 0
	return float64(disk.Bavail) * float64(cmp.Or(disk.Frsize, disk.Bsize)), known
}

// cgroupLimit is the lowest memory limit of the process's control group and of the groups above it, in
// either version of cgroups. See cgroups(7), and proc_pid_mountinfo(5) for the table of mounts.
func cgroupLimit(root fs.FS) int64 {
	read := func(name string) string {
		text, _ := fs.ReadFile(root, strings.TrimPrefix(name, "/")) // a file that is missing sets no limit
		return string(text)
	}
	limit := int64(math.MaxInt64)
	lower := func(text string) {
		if bytes, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil && bytes > 0 {
			limit = min(limit, bytes)
		}
	}
	for _, g := range memoryGroups(read("/proc/self/cgroup"), read("/proc/self/mountinfo")) {
		for below := g.path; ; below = path.Dir(below) {
			for _, name := range []string{"memory.max", "memory.high", "memory.limit_in_bytes"} {
				lower(read(path.Join(g.mount, below, name)))
			}
			if below == "/" {
				break
			}
		}
		// Version 1 also reports the limits of the groups above, which a container may not be able to see.
		for line := range strings.Lines(read(path.Join(g.mount, g.path, "memory.stat"))) {
			if bytes, ok := strings.CutPrefix(line, "hierarchical_memory_limit "); ok {
				lower(bytes)
			}
		}
	}
	return limit
}

// group is a control group, as an absolute path within the file system that is mounted at mount.
type group struct{ mount, path string }

// memoryGroups finds the process's groups that can limit memory.
func memoryGroups(memberships, mounts string) (groups []group) {
	hasMemory := func(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }
	unescape := strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`).Replace
	for membership := range strings.Lines(memberships) {
		parts := strings.SplitN(strings.TrimSuffix(membership, "\n"), ":", 3) // hierarchy, controllers, path
		if len(parts) < 3 || !path.IsAbs(parts[2]) {
			continue
		}
		for mount := range strings.Lines(mounts) {
			before, after, _ := strings.Cut(mount, " - ")
			place, kind := strings.Fields(before), strings.Fields(after)
			if len(place) < 5 || len(kind) < 3 {
				continue
			}
			v2 := kind[0] == "cgroup2" && parts[1] == ""
			v1 := kind[0] == "cgroup" && hasMemory(parts[1]) && hasMemory(kind[2])
			// A container may have only its own part of the hierarchy mounted.
			below, inside := strings.CutPrefix(parts[2]+"/", strings.TrimSuffix(unescape(place[3]), "/")+"/")
			if (v1 || v2) && inside {
				groups = append(groups, group{unescape(place[4]), path.Join("/", below)})
			}
		}
	}
	return groups
}
