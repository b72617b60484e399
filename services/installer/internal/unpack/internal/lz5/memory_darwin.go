package lz5

func preferLargePages([]byte) {}
