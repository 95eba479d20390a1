"""Reads a macOS library, and turns it into assembly that a Linux program for aarch64 can link."""

import re

from support import run

# These have the same ABI in glibc. Every other import goes to its darwin_ twin in libsystem.c, or ends the run.
AS_IN_GLIBC = """__cxa_atexit __stack_chk_fail __stack_chk_guard abort arc4random_buf atexit bzero calloc close cos
    fchmod fchown free fsync getenv getpid log lseek malloc memcpy memmove memset mprotect munmap pread pthread_atfork
    pthread_attr_destroy pthread_attr_init pthread_attr_setstack pthread_attr_setstacksize pthread_cond_broadcast
    pthread_cond_destroy pthread_cond_init pthread_condattr_destroy pthread_condattr_init pthread_mutex_destroy
    pthread_mutex_init pthread_mutex_lock pthread_mutex_unlock pthread_mutexattr_destroy pthread_mutexattr_init
    pthread_self readlink rename sched_yield strcasecmp strcat strcmp strcpy strerror strlen strncat strncmp strncpy
    strrchr strstr strtoll strtoull unlink write""".split()


def dump(library, *options):
    return run("llvm-objdump-19", "--macho", *options, library)


def load_commands(library):
    """Each load command, and each section, as the first word of each of its fields."""
    blocks = re.split(r"^(?:Load command \d+|Section)$", dump(library, "--private-headers"), flags=re.M)[1:]
    return [dict(re.findall(r"^ *(\w+) (\S+)", block, re.M)) for block in blocks]


def exports(library):
    return {name: int(address, 16) for address, name in re.findall(r"^(0x\w+) +_(\w+)", dump(library, "--exports-trie"),
                                                                   re.M)}


def imports(library):
    """The name that the loader must bind at each address, without its underscore or its variant."""
    found = re.findall(r"^__\w+ +\S+ +(0x\w+) .*libSystem +_?(\w+)", dump(library, "--bind", "--lazy-bind"), re.M)
    return {int(address, 16): name for address, name in found}


def as_assembly(library, image_file):
    """Does the loader's work: lays out the segments, moves and binds the pointers, and lists the constructors."""
    commands, data, image = load_commands(library), library.read_bytes(), bytearray()
    for segment in (command for command in commands if command.get("cmd") == "LC_SEGMENT_64"):
        assert int(segment["vmaddr"], 16) == len(image)
        image += data[int(segment["fileoff"]):][:int(segment["filesize"])].ljust(int(segment["vmsize"], 16), b"\0")
    image_file.write_bytes(image)

    def moved(address):
        return f"image + {int.from_bytes(image[address:address + 8], 'little')}"

    bound = {address: name if name in AS_IN_GLIBC else f"darwin_{name}" for address, name in imports(library).items()}
    rebased = [int(address, 16) for address in re.findall(r"^__\w+ +\S+ +(0x\w+)", dump(library, "--rebase"), re.M)]
    pointers = {address: moved(address) for address in rebased} | bound

    lines, done = ['.section .image, "awx"', ".balign 16384", ".global image", "image:"], 0
    for address, target in sorted(pointers.items()):
        lines += [f'.incbin "{image_file}", {done}, {address - done}'] * (address > done) + [f".quad {target}"]
        done = address + 8
    lines += [f'.incbin "{image_file}", {done}', ".text"]
    lines += [f".global {name}; {name}: b image + {address}" for name, address in exports(library).items()]
    lines += [f'.weak {name}; {name}: adr x0, 1f; b not_mocked; 1: .asciz "{name}"; .balign 4'
              for name in set(bound.values()) - set(AS_IN_GLIBC)]

    # Thread-local storage starts as zeros here.
    sections = {command["sectname"]: command for command in commands if "sectname" in command}
    assert "__thread_data" not in sections
    start, size = (int(sections["__mod_init_func"][field], 16) for field in ("addr", "size"))
    lines += [".section .init_array", *(f".quad {moved(address)}" for address in range(start, start + size, 8))]
    return "\n".join(lines) + "\n"
