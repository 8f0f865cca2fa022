use crate::support::Folder;

#[test]
fn compiles_to_hex_json_or_a_file() {
    let folder = Folder::new().with("a.fs", "2 3 +");
    assert_eq!(folder.run("compile a.fs").answer(), "8e8f32");
    assert_eq!(
        folder.run("compile a.fs --json").answer(),
        r#"{"bytecode":"8e8f32"}"#
    );
    folder.run("compile a.fs --output a.bin").exits(0);
    folder.run("compile a.bin --output a.hex").exits(0);
    assert_eq!(
        (folder.read("a.bin"), folder.read("a.hex")),
        (vec![0x8e, 0x8f, 0x32], b"8e8f32\n".to_vec())
    );
    folder
        .run("compile a.fs --output a.fs")
        .refuses(".hex or .bin");
    assert_eq!(folder.read("a.fs"), b"2 3 +");
}

#[test]
fn a_compile_error_leaves_the_output_alone() {
    let folder = Folder::new().with("a.fs", "1 if").with("a.hex", "8d");
    folder.run("compile a.fs -o a.hex").refuses("a.fs:1:");
    assert_eq!(folder.read("a.hex"), b"8d");
}

#[test]
fn a_witness_takes_hidden_functions_from_its_script() {
    let folder = Folder::new()
        .with("lock.fs", "hidden : two 2 ; two call ==2")
        .with("w.fs", "include two 2");
    folder.write("lock.hex", folder.run("compile lock.fs").answer());
    folder.write(
        "w.hex",
        folder.run("compile lock.fs --witness w.fs").answer(),
    );
    folder
        .run("verify lock.hex --witness w.hex --policy contract")
        .exits(0);
    folder.run("compile w.fs").exits(2);
}

#[test]
fn a_policy_flag_refuses_what_it_forbids() {
    let folder = Folder::new().with("a.fs", "begin 1 until");
    folder.run("compile a.fs --policy contract").exits(0);
    folder
        .pipe("compile a.fs --policy contract --witness -", "1 2")
        .exits(0);
    folder
        .pipe("compile a.fs --policy contract --witness -", "1 2 +")
        .exits(1)
        .says("witness_not_data");
    assert_eq!(
        folder
            .run("compile a.fs --policy transaction")
            .exits(1)
            .says("loop_forbidden")
            .stdout,
        ""
    );
}

#[test]
fn disassembly_compiles_back() {
    for name in ["fib.fs", "sort.fs", "hashlock.fs"] {
        let folder = Folder::new().with_shipped(&format!("examples/workloads/{name}"));
        let hex = folder.run(&format!("compile {name}")).answer();
        let listing = folder.pipe("disasm -", &hex).answer();
        assert_eq!(folder.pipe("compile -", listing).answer(), hex);
    }
}

#[test]
fn invalid_bytecode_shows_what_decodes_and_where_it_stops() {
    Folder::new()
        .pipe("disasm -", "8d15ff")
        .exits(1)
        .prints("dup")
        .says("offset 2");
    Folder::new()
        .pipe("disasm -", "1 dup")
        .refuses("two digits for each byte");
}
