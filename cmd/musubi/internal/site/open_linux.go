package site

import (
	"os"

	"golang.org/x/sys/unix"
)

// openUnlinked opens a file in one system call, if no part of its path is a symbolic link. Otherwise it returns nil.
func openUnlinked(path string) *os.File {
	fd, err := unix.Openat2(unix.AT_FDCWD, path, &unix.OpenHow{Flags: unix.O_RDONLY | unix.O_CLOEXEC, Resolve: unix.RESOLVE_NO_SYMLINKS})
	if err != nil {
		return nil
	}
	return os.NewFile(uintptr(fd), path)
}
