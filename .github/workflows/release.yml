name: Release

# A tag such as v0.2.0 publishes. Started by hand, it only builds.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest runners, so that the binaries need no newer glibc.
          - { os: ubuntu-22.04, name: linux-x86_64 }
          - { os: ubuntu-22.04-arm, name: linux-aarch64 }
          - { os: macos-latest, name: macos-aarch64 }
          - { os: windows-latest, name: windows-x86_64 }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      # It builds Linux wheels in a manylinux container, whose files must not mix with the binary's.
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist --target-dir target-wheel
          manylinux: "2_28"
      - name: Try the wheel
        run: |
          pip install dist/*.whl
          python examples/python/cvrp.py
      - name: Build and try the binary
        env:
          CARGO_PROFILE_RELEASE_STRIP: "true"
        run: |
          cargo install --locked --path . --root package
          package/bin/dustcart demo
          cp LICENSE package/bin
          tar -czf dustcart-${{ matrix.name }}.tar.gz -C package/bin .
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.name }}
          path: dist/*.whl
      - uses: actions/upload-artifact@v4
        with:
          name: binary-${{ matrix.name }}
          path: dustcart-*.tar.gz

  image:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: read
      packages: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          pattern: binary-linux-*
          merge-multiple: true
      - uses: docker/setup-qemu-action@v3
      - name: Build an image for each processor
        run: |
          image=ghcr.io/${GITHUB_REPOSITORY,,}:${GITHUB_REF_NAME//\//-}
          echo "IMAGE=$image" >>"$GITHUB_ENV"
          for pair in x86_64:amd64 aarch64:arm64; do
            mkdir "${pair#*:}"
            tar -xzf "dustcart-linux-${pair%:*}.tar.gz" -C "${pair#*:}"
            docker build --file deploy/Dockerfile --target prebuilt --build-arg BINARY=dustcart \
              --platform "linux/${pair#*:}" --tag "$image-${pair#*:}" "${pair#*:}"
            docker run --rm --platform "linux/${pair#*:}" "$image-${pair#*:}" --version
          done
      - name: Push them under one name
        if: github.ref_type == 'tag'
        env:
          TOKEN: ${{ github.token }}
        run: |
          echo "$TOKEN" | docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin
          docker push "$IMAGE-amd64"
          docker push "$IMAGE-arm64"
          docker buildx imagetools create --tag "$IMAGE" "$IMAGE-amd64" "$IMAGE-arm64"

  publish:
    if: github.ref_type == 'tag'
    needs: [build, image]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
