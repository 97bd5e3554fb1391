mod allocator;

fn main() -> std::process::ExitCode {
    lockstep::cli::main()
}
