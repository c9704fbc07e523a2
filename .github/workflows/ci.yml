name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian, for its Chromium.
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v6
      - run: rustup component add clippy rustfmt && apt-get update && apt-get install -y python3-venv
      - run: .ci/run
