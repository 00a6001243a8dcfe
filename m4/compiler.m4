# NTLM_TRY_FLAGS(VARIABLE, FLAGS): append each flag with which a program builds in silence.
AC_DEFUN([NTLM_TRY_FLAGS], [
for ntlm_flag in $2; do
    ntlm_saved_CFLAGS=$CFLAGS
    CFLAGS="$CFLAGS -Werror $ntlm_flag"
    AC_MSG_CHECKING([whether $CC takes $ntlm_flag])
    AC_LINK_IFELSE([AC_LANG_SOURCE([[#include <string.h>
                                     int main(void) { return 0; }]])],
        [AC_MSG_RESULT([yes]); $1="$$1 $ntlm_flag"], [AC_MSG_RESULT([no])])
    CFLAGS=$ntlm_saved_CFLAGS
done
AC_SUBST([$1])
])

AC_DEFUN([NTLM_COMPILER_FLAGS], [
WARNING_CFLAGS="-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wformat=2 -Wundef -Wvla"
WARNING_CFLAGS="$WARNING_CFLAGS -Wcast-qual -Wwrite-strings -Wmissing-prototypes -Wstrict-prototypes"
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make warnings errors])])
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

NTLM_TRY_FLAGS([HARDENING_CFLAGS], [-fstack-protector-strong -fstack-clash-protection \
    -fcf-protection -fno-semantic-interposition])
NTLM_TRY_FLAGS([HARDENING_LDFLAGS], [-Wl,-z,relro -Wl,-z,now -Wl,-z,noexecstack])
# A packager's own level stands, and the sanitizers need the plain functions.
AS_CASE(["$CPPFLAGS $CFLAGS"], [*_FORTIFY_SOURCE*|*-fsanitize=*], [],
    [NTLM_TRY_FLAGS([HARDENING_CFLAGS], [-D_FORTIFY_SOURCE=2])])
])

# Only the modules are optimized as a whole. The objects also hold plain code, from which all else
# is linked quickly. A packager's own choice of -flto stands.
AC_DEFUN([NTLM_LINK_TIME_FLAGS], [
AC_ARG_ENABLE([lto], [AS_HELP_STRING([--disable-lto], [do not optimize the modules at link time])])
AS_CASE([" $CFLAGS "], [*" -flto"*], [enable_lto=no])
AS_IF([test "$enable_lto" != no],
    [NTLM_TRY_FLAGS([SPEED_CFLAGS], ["-flto=auto -ffat-lto-objects"])])
AS_IF([test -n "$SPEED_CFLAGS"], [PLAIN_LINK=-Wc,-fno-lto])
AC_SUBST([PLAIN_LINK])
])

# Together these make a login a few hundredths quicker. A build for checking goes without them.
# Left alone, GCC clears and copies a large structure with an x86 instruction that is slow to start,
# and a struct bytes with one that stalls on its two halves. Binding is immediate, so needs no PLT.
AC_DEFUN([NTLM_SPEED_FLAGS], [
AS_CASE([" $CFLAGS "], [*" -O0 "*|*" -fsanitize="*|*" --coverage "*], [], [
    NTLM_LINK_TIME_FLAGS
    NTLM_TRY_FLAGS([SPEED_CFLAGS], [-mstringop-strategy=libcall -fno-tree-slp-vectorize -fno-plt])
])
])
