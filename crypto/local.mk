noinst_LTLIBRARIES += crypto/libcrypto.la
crypto_libcrypto_la_SOURCES = \
	crypto/rc4_md5.c crypto/rc4_md5.h
crypto_libcrypto_la_LIBADD = $(NETTLE_LIBS)
