name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    # .ci/run installs Debian's packages, as root.
    container:
      image: golang:1.26-bookworm
      # The Slurm test names its own host, which takes SYS_ADMIN.
      options: --init --cap-add SYS_ADMIN
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # the API is compared with the released commit
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - name: make test, make lint and make check
        run: bash .ci/run

  dist:
    needs: test
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # the version comes from the tags
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26.x"
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make check-installs
      - run: make dist
      - name: Run an archive from outside the checkout
        run: |
          tar -xzf dist/hearsay-*-linux-amd64.tar.gz -C "$RUNNER_TEMP" --strip-components 1
          cd "$RUNNER_TEMP"
          ./hearsay sweep --graph er:n=1000,p=0.014 --protocol pine=9
      - name: Run a wheel from outside the checkout
        run: |
          python3 -m venv "$RUNNER_TEMP/venv"
          "$RUNNER_TEMP/venv/bin/pip" install dist/*manylinux2014_x86_64.whl
          cd "$RUNNER_TEMP"
          venv/bin/python -c 'import hearsay; print(hearsay.sweep("er:n=1000,p=0.014", "pine=9"))'
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: dist/
