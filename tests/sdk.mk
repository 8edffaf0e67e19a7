# The loader, the SDK and the conformance tests. `make installcheck` runs installed.py.
SDK_TESTS = tests/e2e/test_conformance.py tests/e2e/test_crashes.py tests/e2e/test_loader.py \
    tests/e2e/test_release_1.py tests/e2e/test_release_2.py tests/e2e/test_sdk.py

TESTS += $(SDK_TESTS)
EXTRA_DIST += $(SDK_TESTS) tests/e2e/installed.py tests/support/building.py tests/abi tests/sdk
