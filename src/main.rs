//! The `wythe` command. It uses only the library's public interface.

mod cli;

// A build keeps many small meshes, made on many threads. System allocators are slow at both.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
