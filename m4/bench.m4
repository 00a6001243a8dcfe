# The benchmark measures the heap where the C library can tell its size.
AC_DEFUN([NTLM_BENCH], [
AC_CHECK_FUNCS([mallinfo2])
])
