AC_DEFUN([NTLM_REQUIRED_LIBRARIES], [
PKG_CHECK_MODULES([NETTLE], [nettle >= 3.4], [],
    [AC_MSG_ERROR([Nettle 3.4 or later is needed (Debian: nettle-dev)])])
PKG_CHECK_MODULES([MIT], [mit-krb5-gssapi], [],
    [AC_MSG_ERROR([MIT krb5's GSS-API library is needed (Debian: libkrb5-dev)])])
AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([pthread_key_create], [pthread])
NTLM_SUMMARY([module for MIT krb5], [yes])
])

# Only the header is needed: the module opens the library when it first has a use for it.
AC_DEFUN([NTLM_WINBIND], [
NTLM_OPTIONAL([winbind], [WINBIND], [wbclient], [domain accounts through winbind],
    [libwbclient-dev])
])

AC_DEFUN([NTLM_TESTS], [
NTLM_OPTIONAL([check], [CHECK], [check >= 0.13], [test suites], [check])
])
