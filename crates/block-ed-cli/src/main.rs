//! The `block-ed` command.

fn main() -> std::process::ExitCode {
    block_ed_cli::main()
}
