//! Rebuilds the binary when a file that it embeds is added, removed or changed.

fn main() {
    println!("cargo::rerun-if-changed=suites");
    println!("cargo::rerun-if-changed=examples/demo");
}
