AC_PREREQ([2.69])
AC_INIT([gss-mech-ntlm], [0.1.0])
AC_CONFIG_SRCDIR([base/reader.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])
PKG_PROG_PKG_CONFIG

NTLM_COMPILER_FLAGS
NTLM_REQUIRED_LIBRARIES

# Each optional part has a file in m4/ and adds its line to the summary.
NTLM_HEIMDAL
NTLM_WINBIND
NTLM_PROTOCOLS
NTLM_CURL
NTLM_TESTS
NTLM_BENCH

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
NTLM_PRINT_SUMMARY
