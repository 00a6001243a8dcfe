# shellcheck shell=bash
#
# A scratch root to install into: a copy-on-write view of this machine, entered with chroot. What is
# written there lands in $CHANGES and ends with the script. Source this after lib.sh.

# Its /build is $T/build, so that what is built outside can be installed inside.
make_scratch_root() {
    ROOT=$T/root CHANGES=$T/layers/upper
    mkdir "$ROOT" "$T/layers" "$T/build"
    mount -t tmpfs tmpfs "$T/layers" || exit 2
    mkdir "$CHANGES" "$T/layers/work"
    mount -t overlay overlay -o "lowerdir=/,upperdir=$CHANGES,workdir=$T/layers/work" "$ROOT" ||
        skip "needs overlayfs"
    [ -x "$ROOT/usr/bin/dpkg" ] || skip "needs /usr on the root file system"

    mkdir -p "$ROOT/build"
    mount --bind "$T/build" "$ROOT/build" && mount --rbind /dev "$ROOT/dev" &&
        mount -t proc proc "$ROOT/proc" || exit 2
    # Whatever the machine has registered or set must not answer for what is installed here.
    rm -rf "$ROOT"/etc/gss/mech "$ROOT"/etc/gss/mech.d/* "$ROOT/etc/gss-ntlm.conf"
    cp --remove-destination "$T"/{hosts,resolv.conf,krb5.conf,users} "$ROOT/etc/"
    chmod 600 "$ROOT/etc/users"
    unset MAKEFLAGS MAKELEVEL MFLAGS # those of "make check-interop"
}

# inside [VARIABLE=VALUE...] COMMAND...: with none of our variables, as after a fresh login.
inside() { chroot "$ROOT" env -i PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$@"; }

# must COMMAND...: its output, in $T/step.log, is shown only if it fails, which ends the script.
must() {
    "$@" >"$T/step.log" 2>&1 </dev/null && return
    echo "FAIL  $*"
    tail -n 30 "$T/step.log" | sed 's/^/        /'
    FAILED=$((FAILED + 1))
    finish
}

# unpack_tarball: that of "make dist", as build/source.
unpack_tarball() {
    must make -C "$BUILD_DIR" dist distdir=gss-mech-ntlm-under-test
    must tar -C build -xf "$BUILD_DIR/gss-mech-ntlm-under-test.tar.gz"
    rm "$BUILD_DIR/gss-mech-ntlm-under-test.tar.gz"
    mv build/gss-mech-ntlm-under-test build/source
}

# write_settings FOLDER: only our module reads these, so a login that works by them was ours.
write_settings() { echo 'user_file = /etc/users' >"$ROOT$1/gss-ntlm.conf"; }

# exchange [VARIABLE=VALUE...]: gss-client logs in to gss-server under SPNEGO.
exchange() {
    inside "$@" timeout 30 gss-server -port 4444 -once host@srv >"$T/server.log" 2>&1 &
    await has_settled $!
    inside "$@" timeout 30 gss-client -port 4444 -spnego 127.0.0.1 host@srv hello
    wait $!
    cat "$T/server.log"
}
has_settled() { listening 4444 || ! kill -0 "$1"; }
gss_login() { on_one_line exchange "$@"; }

# shellcheck disable=SC2034 # for the scripts that source this
LOGGED_IN='Signature verified.*Accepted connection: "LAB.alice".*Received message: "hello"'

# prints_nothing COMMAND...: says "nothing" if the command works and prints nothing.
prints_nothing() {
    "$@" >"$T/printed" 2>&1 || echo "exit $?" >>"$T/printed"
    if [ -s "$T/printed" ]; then sed 's/^/> /' "$T/printed"; else echo nothing; fi
}
