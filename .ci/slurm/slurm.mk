# Tests of `seifert batch` on a real Slurm. They need root or sudo, and install nothing outside .cache/.

SLURM := .cache/slurm

.PHONY: test-cluster

$(SLURM)/unpacked: .ci/slurm/unpack.sh
	.ci/slurm/unpack.sh $(@D)
	touch $@

test-cluster: $(SLURM)/unpacked
	$(GO) test -c -o $(SLURM)/batch.test ./cmd/seifert/internal/batch
	.ci/slurm/with-cluster.sh $(SLURM) $(SLURM)/batch.test -test.v -test.run '^TestCluster' -test.timeout 5m
