package batch_test

import (
	"os"
	"strings"
	"testing"
)

const submit = "batch --shards 4 --work WORK "

func onCluster(t *testing.T, work string) place {
	if os.Getenv("SEIFERT_TEST_CLUSTER") == "" {
		t.Skip("it needs the Slurm cluster that make test-cluster starts")
	}
	return newPlace(t, work)
}

func (p place) slurm(name string, args ...string) string {
	p.Helper()
	return p.start(p.external(name, args...))(0)
}

func TestClusterSurvivesAKilledTask(t *testing.T) {
	p := onCluster(t, awkward+" work")
	args := p.hopf(40_000, "AWKWARD")
	batch := submit + "--wait --partition other --account lab --time 7 --memory 1GiB --workers 1 --sbatch=--comment=mine" + args
	p.run(0, "fit --out fit"+args)

	held := p.hold("witness-2")
	finish := p.start(p.command(batch))
	_, job := held()
	p.says(p.slurm("scontrol", "show", "job", job),
		"Partition=other", "Account=lab", "TimeLimit=00:07:00", "MinMemoryNode=1G", "CPUs/Task=1", "Comment=mine")
	p.slurm("scancel", "--signal=KILL", "--batch", job)
	p.says(finish(1), "witness-2 did not finish")
	if _, nodes := p.started(); nodes != "a b" || p.drafts() != 1 {
		t.Errorf("got tasks on the nodes %q and %d drafts, want both nodes and the killed task's draft", nodes, p.drafts())
	}

	p.run(0, batch, "3-sphere")
	p.wantStarted("classify-0 collect-0 transform-0 transform-1 transform-2 transform-3 witness-2")
	p.sameFiles(p.inWork("result"))
	p.says(string(p.read(p.inWork("logs/witness-2.log"))), "witness: done in")
	if p.drafts() != 0 {
		t.Error("a draft was left behind")
	}
}

func TestClusterCancelsAndRequeues(t *testing.T) {
	p := onCluster(t, `the "work" folder`)
	args := p.hopf(3000, "in")
	p.run(0, "fit --out fit"+args)

	p.run(1, submit+"--partition absent"+args, "invalid partition")
	p.run(1, "batch --shards 2000 --work large"+args, "Invalid job array specification")
	p.await("the refused batch's first job to go", func() bool { return p.slurm("squeue", "--noheader") == "" })

	held := p.hold("locate-1")
	p.run(0, submit+args, "Submitted jobs")
	held()
	p.await("the other shards", func() bool {
		return strings.Contains(p.run(0, "batch status --work WORK", "In progress"), "3 of 4 done, 1 running in job")
	})
	p.run(0, submit+args, "none is submitted")
	p.run(2, submit+"--restart"+args, "batch cancel")
	p.run(0, "batch cancel --work WORK", "Cancelled jobs")
	p.await("the queue to empty", func() bool { return p.slurm("squeue", "--noheader") == "" })
	p.says(string(p.read(p.inWork("logs/locate-1.log"))), "CANCELLED")
	if p.drafts() != 0 {
		t.Error("the cancelled task left its draft")
	}
	p.started()

	// This time the dry run's script submits the jobs, and Slurm requeues a task.
	held = p.hold("transform-3")
	p.slurm("sh", "-ec", p.run(0, submit+"--dry-run"+args))
	_, job := held()
	p.slurm("scontrol", "requeue", job)
	p.run(0, submit+"--wait"+args, "none is submitted", "3-sphere")
	p.wantStarted("chart-0 classify-0 collect-0 locate-1 transform-0 transform-1 transform-2 transform-3 transform-3 " +
		"witness-0 witness-1 witness-2 witness-3")
	p.sameFiles(p.inWork("result"))
}
