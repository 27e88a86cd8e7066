package fts_test

import (
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestManySpillingColumnsNeedFewFiles(t *testing.T) {
	var limit syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit))
	defer func() { require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &limit)) }()
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &syscall.Rlimit{Cur: 64, Max: limit.Max}))
	require.Less(t, filesWhileWriting(t, false), 24)
	require.LessOrEqual(t, filesWhileWriting(t, true), 37)
}
