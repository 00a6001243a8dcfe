check_PROGRAMS += tests/unit/unit
TESTS += tests/unit/unit
tests_unit_unit_SOURCES = \
	tests/unit/rc4_md5.c \
	tests/unit/reader_builder.c \
	tests/unit/text.c
tests_unit_unit_CPPFLAGS = $(test_cppflags)
tests_unit_unit_CFLAGS = $(test_cflags)
tests_unit_unit_LDFLAGS = $(AM_LDFLAGS) -no-install
tests_unit_unit_LDADD = $(test_libs) crypto/libcrypto.la base/libbase.la
