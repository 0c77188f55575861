package batch

import (
	"context"
	"os"
	"path/filepath"
	"time"
)

// nfsCacheTime is how long a file that another machine has written may seem to be missing. An NFS client
// trusts a failed lookup until its folder's cached attributes expire, by default after at most 60 s; see
// lookupcache and acdirmax in nfs(5).
const nfsCacheTime = 65 * time.Second

// Wait returns when Slurm holds none of the batch's tasks, and their results can be seen from this machine.
//
// Progress comes from the work folder. Slurm's controller serves the whole site, so it is asked less and
// less often, and may fail to answer for a while.
func (b *Batch) Wait(ctx context.Context, show func(step string, done, total int64)) error {
	const firstPause, longestPause, longestOutage = 2 * time.Second, time.Minute, 10 * time.Minute
	began, ending := time.Now(), false
	answered, pause, due := began, firstPause, began.Add(firstPause)
	for {
		b.refresh()
		pending := b.pending()
		if len(pending) > 0 {
			p := pending[0]
			show(p.step.String(), int64(b.tasks(p.step)-len(p.missing)), int64(b.tasks(p.step)))
		}
		if !ending && (len(pending) == 0 || b.firstFailure(pending) != nil) {
			ending, pause, due = true, firstPause/2, time.Now() // the jobs are about to leave the queue
		}
		if !time.Now().Before(due) {
			switch queue, err := b.Queue(ctx); {
			case err == nil && len(queue) == 0:
				return b.awaitResults(ctx, show)
			case err == nil:
				answered = time.Now()
			case time.Since(answered) > longestOutage:
				return err
			}
			pause = min(2*pause, longestPause)
			due = time.Now().Add(pause)
		}
		if err := sleep(ctx, min(max(time.Since(began)/20, time.Second), longestPause/2, time.Until(due))); err != nil {
			return err
		}
	}
}

// awaitResults gives the results of jobs that have ended the time to appear, unless one is known to have failed.
func (b *Batch) awaitResults(ctx context.Context, show func(step string, done, total int64)) error {
	settled := func() bool {
		pending := b.pending()
		return len(pending) == 0 || b.firstFailure(pending) != nil
	}
	// Slurm cancels collect when any step before it fails.
	if b.refresh(); settled() || b.plan.Site.Failed(ctx, b.jobName(collect)) {
		return nil
	}
	show("waiting for the results to appear", 0, 0)
	return b.awaitFiles(ctx, settled)
}

// awaitInputs lets a task that Slurm has started wait until it can see the results of the step before.
func (b *Batch) awaitInputs(ctx context.Context, s step) error {
	if s == prepare || os.Getenv("SLURM_JOB_ID") == "" {
		return nil
	}
	shard := 0
	return b.awaitFiles(ctx, func() bool {
		for ; shard < b.tasks(s-1); shard++ {
			if _, err := os.Stat(b.resultPath(s-1, shard)); err != nil {
				_, err := os.Stat(b.resultPath(s, 0))
				return err == nil && !s.sharded() // the task may be done already, and have no need of them
			}
		}
		return true
	})
}

// awaitFiles returns once a condition on the work folder holds, or a cache can no longer be why it does not.
func (b *Batch) awaitFiles(ctx context.Context, holds func() bool) error {
	for began := time.Now(); !holds() && time.Since(began) < nfsCacheTime; b.refresh() {
		if err := sleep(ctx, time.Second); err != nil {
			return err
		}
	}
	return nil
}

// refresh opens each folder that tasks write to. On most NFS mounts that fetches the folder's attributes
// again, which ends the caching of failed lookups at once.
func (b *Batch) refresh() {
	out := b.Out()
	if !filepath.IsAbs(out) {
		out = filepath.Join(b.plan.Request.From, out)
	}
	folders := []string{b.dir, b.path(tasksDir), filepath.Dir(out), out}
	for _, name := range Steps {
		folders = append(folders, b.path(tasksDir, name))
	}
	for _, path := range folders {
		if folder, err := os.Open(path); err == nil {
			_ = folder.Close()
		}
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
