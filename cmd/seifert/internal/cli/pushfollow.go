package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/cmd/seifert/internal/follow"
	"seifert/cmd/seifert/internal/usage"
)

// follow pushes files as they are finished. One that is at fault is reported, and the rest go on.
func (j *pushJob) follow(ctx context.Context) error {
	if err := j.folder.Check(); err != nil {
		return usage.Errorf("--follow: %w", err)
	}
	told := map[string]string{}
	tell := func(path, text string) {
		if told[path] != text {
			told[path] = text
			warn(j.command, []string{text})
		}
	}
	for {
		files, err := j.folder.Ready()
		if err != nil {
			tell(j.folder.Dir, err.Error())
		}
		for _, file := range files {
			err := j.pushFile(ctx, file)
			_, unreadable := errors.AsType[*fs.PathError](err)
			switch {
			case ctx.Err() != nil:
				return nil
			case err == nil:
				j.folder.Done(file)
			case errors.Is(err, follow.ErrUnfinished):
			case isUsage(err), unreadable, status.Code(err) == codes.AlreadyExists:
				j.folder.Postpone(file)
				tell(file.Path, fmt.Sprintf("%s is put off until it is mended: %s", file.Path, describe(err)))
			case status.Code(err) == codes.Unavailable: // the file is tried again later
				j.folder.Postpone(file)
				tell(file.Path, fmt.Sprintf("%s waits, since the server is unavailable", file.Path))
			default:
				return err
			}
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(min(max(j.folder.Settle/2, 10*time.Millisecond), time.Second)):
		}
	}
}

func (j *pushJob) pushFile(ctx context.Context, file follow.File) error {
	if err := cmp.Or(follow.CheckEnding(file.Path), follow.CheckEnding(file.Base)); err != nil {
		return usage.Errorf("%w", err)
	}
	files := j.files
	files.Base = file.Base
	set, err := files.Open(ctx, []string{file.Path})
	if err != nil {
		return err
	}
	defer set.Close()
	if j.space != 0 && j.baseMap == 0 && set.Base == nil && set.Implied.BaseMap == "" {
		return usage.Errorf("its base points are to be in %s, which is not there", follow.BaseOf(file.Path))
	}
	intact, err := j.folder.Hold(set.Files("")) // a STAR table's stacks are known only now
	if err != nil {
		return err
	}
	return j.push(ctx, set, filepath.Base(file.Path)+": ", intact)
}
