# The modules need only Heimdal's headers. Its library is for the tests.
AC_DEFUN([NTLM_HEIMDAL], [
NTLM_OPTIONAL([heimdal], [HEIMDAL], [heimdal-gssapi], [modules for Heimdal], [heimdal-multidev])
])
