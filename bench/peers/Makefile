# make ARGS='-corpora gcide -runs 3' measures; make ARGS=-h lists the flags.

.PHONY: run test

run:
	go run ./runner $(ARGS)

test:
	go test ./...
