package export

// IsShardName reports whether a file has a name that only the shards of an export have.
func IsShardName(name string) bool { return shardPattern.MatchString(name) }
