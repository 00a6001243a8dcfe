TESTS += tests/command/run
EXTRA_DIST += \
	tests/command/run \
	tests/command/support.py \
	tests/command/test_completion.py \
	tests/command/test_decode.py \
	tests/command/test_doctor.py \
	tests/command/test_user.py \
	tests/command/test_user_safety.py \
	tests/command/tokens.py \
	tests/samples/users-v1
