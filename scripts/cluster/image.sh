# shellcheck shell=bash disable=SC2154
# Sourced after scratch.sh.

# make_image TAG: the Dockerfile's prebuilt stage. Without BASE_IMAGE, its base is TAG-base, which is made from this
# machine's own files, so nothing is pulled.
make_image() {
    local programs=(/bin/{sh,cat,sleep} /usr/bin/install)
    if [[ -z ${BASE_IMAGE-} ]]; then
        {
            printf '%s\n' "${programs[@]}" /etc/ssl/certs/ca-certificates.crt
            ldd "$dustcart" "${programs[@]}" | grep -o '/[^ ]*\.so[^ :]*'
        } | sort -u | tar --create --dereference --hard-dereference --files-from - 2>/dev/null | docker import - "$1-base"
    fi
    mkdir context
    cp "$dustcart" context/dustcart
    docker build --quiet --file "$root/deploy/Dockerfile" --target prebuilt --tag "$1" \
        --build-arg BASE_IMAGE="${BASE_IMAGE:-$1-base}" --build-arg BINARY=dustcart context
}
