//go:build cgo && linux

package libcrypto

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>
#include <stddef.h>

static void *(*read_key)(void **, const unsigned char **, long);
static void (*free_key)(void *);
static void *(*new_context)(void *, void *);
static void (*free_context)(void *);
static int (*sign_init)(void *);
static int (*sign)(void *, unsigned char *, size_t *, const unsigned char *, size_t);

static int open_library(void) {
	void *library = dlopen("libcrypto.so.3", RTLD_NOW | RTLD_LOCAL);
	return library && (read_key = dlsym(library, "d2i_AutoPrivateKey")) && (free_key = dlsym(library, "EVP_PKEY_free")) &&
		(new_context = dlsym(library, "EVP_PKEY_CTX_new")) && (free_context = dlsym(library, "EVP_PKEY_CTX_free")) &&
		(sign_init = dlsym(library, "EVP_PKEY_sign_init")) && (sign = dlsym(library, "EVP_PKEY_sign"));
}

static void *load_key(const unsigned char *der, long size) { return read_key(NULL, &der, size); }
static void drop_key(void *key) { free_key(key); }

// The default padding is PKCS #1 v1.5.
static int sign_info(void *key, unsigned char *signature, size_t size, const unsigned char *info, size_t info_size) {
	size_t written = size;
	void *context = new_context(key, NULL);
	int done = context && sign_init(context) > 0 && sign(context, signature, &written, info, info_size) > 0 && written == size;
	free_context(context);
	return done;
}
*/
import "C"

import (
	"crypto/rsa"
	"crypto/x509"
	"runtime"
	"sync"
	"unsafe"
)

var opened = sync.OnceValue(func() bool { return C.open_library() != 0 })

type nativeKey struct{ key unsafe.Pointer }

func load(key *rsa.PrivateKey) *nativeKey {
	if !opened() {
		return nil
	}
	der := x509.MarshalPKCS1PrivateKey(key)
	defer clear(der)
	native := &nativeKey{C.load_key((*C.uchar)(&der[0]), C.long(len(der)))}
	if native.key == nil {
		return nil
	}
	runtime.AddCleanup(native, func(key unsafe.Pointer) { C.drop_key(key) }, native.key)
	return native
}

func (n *nativeKey) sign(signature, info []byte) bool {
	defer runtime.KeepAlive(n)
	return C.sign_info(n.key, (*C.uchar)(&signature[0]), C.size_t(len(signature)), (*C.uchar)(&info[0]), C.size_t(len(info))) != 0
}
