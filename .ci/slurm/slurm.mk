# Tests of `seifert batch` on a real Slurm. They need root or sudo, and install nothing outside .cache/.

SLURM := .cache/slurm

.PHONY: test-cluster

$(SLURM)/unpacked: .ci/slurm/unpack.sh
	.ci/slurm/unpack.sh $(@D)
	touch $@

# The build flags are those of bin/seifert, so that the two share their compiled packages.
test-cluster: $(SLURM)/unpacked
	CGO_ENABLED=0 $(GO) test -c -trimpath -o $(SLURM)/batch.test ./cmd/seifert/internal/batch
	.ci/slurm/with-cluster.sh $(SLURM) $(SLURM)/batch.test -test.v -test.run '^TestCluster' -test.timeout 5m
