//go:build !linux

package site

import "os"

func openUnlinked(string) *os.File { return nil }
