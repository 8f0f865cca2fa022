//! Toll contracts in each command, and the commands that are Toll's own.

use serde_json::json;

use crate::support::{Folder, Ran};

const VAULT: &str = "\
contract Vault(alice: key, guardians: [key; 3], limit: int, delay: int) {
    path draw(amount: int) {
        require signed(alice) and aged(delay);
        require amount > 0 and amount <= limit;
        if amount < coin.amount {
            require continues(coin.amount - amount);
        }
    }
    hidden path rescue() {
        require 2 of signed(guardians);
    }
}
";

/// A folder with keys, and a contract with its parameters.
pub(crate) struct Scene {
    pub(crate) folder: Folder,
    /// The file's name and its `-D`.
    contract: String,
}

impl Scene {
    /// `a.key` to `d.key` are there. In `defines`, `$a` to `$d` are their public keys.
    pub(crate) fn new(source: &str, defines: &str) -> Self {
        let folder = Folder::new().with("c.toll", source);
        let mut contract = format!("c.toll {defines}");
        for name in ["a", "b", "c", "d"] {
            let key = folder.run(&format!("keygen {name}.key")).answer();
            contract = contract.replace(&format!("${name}"), &key);
        }
        Self { folder, contract }
    }

    /// `@` stands for the contract and its parameters.
    pub(crate) fn run(&self, arguments: &str) -> Ran {
        self.folder.run(&arguments.replace('@', &self.contract))
    }

    pub(crate) fn answer(&self, arguments: &str) -> String {
        self.run(arguments).answer()
    }

    /// Mints `coins` coins of 1,000, and writes `draft.json`, which spends them, and the facts of its
    /// first input. In `flags`, `%` stands for the contract's address.
    pub(crate) fn with_draft(self, coins: usize, flags: &str) -> Self {
        let (own, change) = (self.answer("address @"), self.answer("address a.key"));
        let minted = format!("--pay {own}=1000 ").repeat(coins);
        self.answer(&format!("tx mint {minted} -o coins.json"));
        let flags = flags.replace('%', &own);
        self.answer(&format!(
            "tx build coins.json --script @ {flags} --change {change} --fee 10 -o draft.json"
        ));
        self.answer("tx context draft.json --index 0 -o facts.json");
        self
    }
}

fn vault(flags: &str) -> Scene {
    let defines = "-D alice=$a -D guardians=[$b,$c,$d] -D limit=500 -D delay=144";
    Scene::new(VAULT, defines).with_draft(1, flags)
}

#[test]
fn a_spend_is_accepted_by_each_command_at_the_gas_that_it_said() {
    let scene = vault("--pay %=800 --min-age 144");
    for (assets, path) in [
        ("--key a.key --path draw --arg amount=200", "draw"),
        ("--key a.key --key b.key --key d.key", "rescue"),
        (
            "--key a.key --key b.key --key d.key --arg amount=200",
            "draw",
        ),
    ] {
        let spend = format!("spend @ --context facts.json {assets}");
        let made = scene
            .run(&format!("{spend} --json -o w.hex"))
            .exits(0)
            .json();
        assert_eq!(made["path"], path);
        assert_eq!(made["script"], scene.answer("compile @"));
        assert_eq!(made["witness"], scene.answer(&spend));
        for command in ["verify", "run"] {
            let result = scene.run(&format!("{command} @ -w w.hex -c facts.json --json"));
            assert_eq!(result.exits(0).json()["gas_used"], made["gas_used"]);
        }
    }
    scene.run("check @ --strict").exits(0).prints("standard");
}

#[test]
fn a_hidden_path_is_traced_and_debugged_at_its_source() {
    let scene = vault("");
    scene.answer("spend @ -c facts.json --key b.key --key c.key -o w.hex");
    scene
        .run("trace @ -w w.hex -c facts.json")
        .exits(0)
        .prints("c.toll:10:17");
    let debug = format!("debug {} -w w.hex -c facts.json", scene.contract);
    let session = scene.folder.pipe(&debug, "break 10\ncontinue\nquit\n");
    session.prints("breakpoint: c.toll:10:17 in rescue");
}

#[test]
fn check_points_at_the_source_and_heeds_its_comments() {
    let source = "contract T(a: key, b: key) {
        hidden path p() {
            require signed(a);
            require 1 of signed(a, b); //
        }
    }";
    let check = |source: &str| Scene::new(source, "-D a=$a -D b=$b").run("check @ --strict");
    check(source).exits(1).says("c.toll:4:21");
    check(&source.replace("//", "// allow: key_in_two_roles")).exits(0);
}

#[test]
fn a_rejection_names_the_require_that_failed() {
    let scene = vault("--pay %=800 --min-age 144");
    let draft = String::from_utf8(scene.folder.read("draft.json")).unwrap();
    scene
        .folder
        .write("other.json", draft.replace("\"800\"", "\"799\""));
    scene.answer("tx context other.json --index 0 -o other-facts.json");
    for (assets, condition, line) in [
        ("--key a.key --arg amount=200", "signed(alice)", 3),
        ("--key b.key --key c.key", "2 of signed(guardians)", 10),
    ] {
        let (named, place) = (
            format!("the `require` of `{condition}`"),
            format!("c.toll:{line}:"),
        );
        scene.answer(&format!("spend @ -c facts.json {assets} -o w.hex"));
        let verify = "verify @ -w w.hex -c other-facts.json";
        scene.run(verify).exits(1).says(&named).says(&place);
        scene
            .run(&format!("{verify} --json"))
            .exits(1)
            .prints(&named);
        scene.answer("tx unlock other.json --index 0 --script @ -w w.hex -o bad.json");
        let verify = "tx verify bad.json --height 144 --script @";
        scene.run(verify).exits(1).says(&named).says(&place);
        scene
            .run(&format!("{verify} --json"))
            .exits(1)
            .prints(&named);
    }
}

#[test]
fn without_a_way_it_says_what_each_path_lacks() {
    let scene = vault("--pay %=700");
    let ran = scene.run("spend @ -c facts.json --key a.key --key b.key --arg amount=200 --json");
    let result = ran.exits(1).says("draw: an age of 144 or more").json();
    assert_eq!(result["error"], "unsatisfiable");
    let [draw, rescue] = [0, 1].map(|path| result["missing"][path].as_str().unwrap());
    assert!(draw.contains("at least 800 to 0x"), "{draw}");
    assert!(rescue.starts_with("rescue: 1 of (a signature by guardians[1]"));
    scene
        .run("spend @ --tx draft.json --path draw --key a.key --arg amount=200")
        .exits(1)
        .says(&format!("800 to {}", scene.answer("address @")));
}

#[test]
fn it_fills_in_an_input_and_never_changes_the_body() {
    let scene = vault("");
    let spend = "spend @ --tx draft.json --index 0 --key b.key --key c.key";
    let made = scene.run(&format!("{spend} --json -o signed.json")).json();
    scene.run("tx verify signed.json").exits(0);
    scene
        .folder
        .pipe("tx verify -", scene.answer(spend))
        .exits(0);
    let id = |file: &str| scene.run(&format!("tx show {file} --json")).json()["id"].clone();
    assert_eq!(id("signed.json"), id("draft.json"));

    let gas = made["gas_used"].as_u64().unwrap();
    let short = vault(&format!("--gas-limit {}", gas - 1));
    let result = short.run(&format!("{spend} --json")).exits(1).json();
    assert_eq!(result["error"], "gas_limit_too_low");
    assert_eq!(result["gas_needed"], gas);
}

#[test]
fn secrets_attestations_and_leaves() {
    let source = r#"contract Claim(root: digest, lock: digest, oracle: key) {
        path claim(who: key) {
            require signed(who) and member(root, who);
            require revealed(lock) and attested(oracle, "yes");
        }
    }"#;
    let mut scene = Scene::new(source, "-D oracle=$d");
    let keys = ["a", "b"].map(|name| scene.answer(&format!("keygen --show {name}.key")));
    scene.folder.write("leaves.txt", keys.join("\n"));
    let (root, secret) = (scene.answer("merkle leaves.txt"), [7; 32]);
    let lock = hex::encode(tollscript::crypto::sha256(&secret));
    scene.contract += &format!(" -D root={root} -D lock=0x{lock}");
    let scene = scene.with_draft(1, "");
    let evidence = [
        ("--key b.key".to_owned(), "a signature by who"),
        ("--leaves leaves.txt".to_owned(), "the leaves of root"),
        (
            format!("--secret {}", hex::encode(secret)),
            "the secret of lock",
        ),
        (
            format!("--attestation {}", scene.answer("sign d.key --data 796573")),
            "an attestation of 0x796573",
        ),
    ];
    let all = Vec::from_iter(evidence.iter().map(|(flag, _)| flag.as_str())).join(" ");
    let spend = format!("spend @ --tx draft.json --arg who={} {all}", keys[1]);
    scene
        .folder
        .pipe("tx verify -", scene.answer(&spend))
        .exits(0);
    for (flag, lack) in &evidence {
        scene.run(&spend.replace(flag, "")).exits(1).says(lack);
    }
}

#[test]
fn wrong_usage_is_status_2() {
    let scene = vault("");
    scene.folder.write("lock.fs", "1");
    for (arguments, cause) in [
        ("compile c.toll", "the parameter `alice` has no value"),
        ("compile @ -D limt=1", "no parameter `limt`"),
        ("compile @ -D limit=1", "given twice"),
        (
            "compile @ --policy transaction",
            "a hidden path is a function",
        ),
        ("spend @ -c facts.json --path drow", "no path `drow`"),
        (
            "spend @ -c facts.json --arg sum=1",
            "no path has an argument",
        ),
        ("spend @ -c facts.json --arg amount=0x01", "expected `int`"),
        ("spend @ --arg amount=1 --arg amount=2", "given twice"),
        ("spend @ --secret 00", "expected 32 bytes"),
        ("spend @ --tx draft.json --index 1", "has 1 input"),
        ("spend lock.fs", "takes a Toll contract"),
    ] {
        scene.run(arguments).refuses(cause);
    }
    for command in ["compile", "verify", "check", "address", "spend", "summary"] {
        let result = scene.run(&format!("{command} c.toll --json")).exits(2);
        assert_eq!(result.json()["error"], "compile_error", "{command}");
    }
}

#[test]
fn no_key_or_input_is_written_over() {
    let scene = vault("");
    let spend = "spend @ --tx draft.json --key b.key --key c.key";
    let plan = "signers plan @ --tx draft.json --signer b.key --signer c.key";
    for command in [spend, plan] {
        for (target, cause) in [
            ("a.key", "holds a secret key"),
            ("draft.json", "an input"),
            ("c.toll", "an input"),
        ] {
            let before = scene.folder.read(target);
            scene.run(&format!("{command} -o {target}")).refuses(cause);
            assert_eq!(scene.folder.read(target), before);
        }
    }
}

#[test]
fn a_summary_has_the_address_and_each_paths_terms() {
    let scene = vault("");
    let summary = scene.run("summary @ --json").exits(0).json();
    assert_eq!(summary["address"], scene.answer("address @"));
    let terms = |path: usize| json!(["signers", "when"].map(|key| &summary["paths"][path][key]));
    assert_eq!(terms(0), json!(["alice", "an age of 144 or more"]));
    assert_eq!(terms(1), json!(["2 of the 3 guardians", null]));
    let spend = scene.run("spend @ -c facts.json --key b.key --key c.key --json");
    assert_eq!(summary["paths"][1]["most_gas"], spend.json()["gas_used"]);

    let payee = scene.answer("address a.key");
    let source = "contract T(to: address) { open path p() { require pays(to, 1); } }";
    let summary = format!("summary - --lang toll -D to={payee}");
    let ran = scene.folder.pipe(&summary, source);
    ran.prints(&format!("to = {payee}"))
        .prints("none need sign");
    let elsewhere = scene
        .folder
        .pipe(&format!("{summary} --prefix other"), source);
    elsewhere.refuses("an address of the chain `toll`");
}

#[test]
fn tests_pass_fail_and_leave_things_unreached() {
    let test = |body: &str, flags: &str| {
        let tests = format!("test \"drawing\" {{ limit = 1000; delay = 0; {body} }}");
        let folder = Folder::new().with("c.toll", format!("{VAULT}{tests}"));
        folder.run(&format!("test c.toll {flags}"))
    };
    let passing = "accept draw(1000) with alice;";
    test(passing, "")
        .exits(0)
        .prints("ok     drawing\n1 passed, 0 failed")
        .says("no test takes the path `rescue`")
        .says("no test reaches this `require`");
    test(passing, "--strict").exits(1);
    let whole = "continues(999); accept draw(1) with alice; accept rescue() with guardians;";
    test(whole, "--strict").exits(0);

    test("accept draw(1001) with alice;", "")
        .exits(1)
        .prints("FAILED drawing")
        .says("the `require` of `amount <= limit`");
    let report = test("refuse draw(1000) with alice;", "--json")
        .exits(1)
        .json();
    assert_eq!(
        (&report["failed"], &report["unreached"][0]["line"]),
        (&json!(1), &json!(6))
    );
    Folder::new().pipe("test -", VAULT).exits(1).says("no test");
}

#[test]
fn a_contract_that_no_test_can_compile_is_a_compile_error() {
    let source = "contract T(n: int) { open path p() { require 1 / n > 0; } }
        test \"zero\" { n = 0; refuse p(); }";
    Folder::new().pipe("test -", source).refuses("divides by 0");
    let both = format!("{source} test \"one\" {{ n = 1; accept p(); }}");
    let ran = Folder::new().pipe("test -", both);
    ran.exits(1).prints("1 passed, 1 failed");
}

#[test]
fn a_source_as_people_save_it_has_the_same_bytes() {
    let source = "// Caf\u{e9}\ncontract T(n: int) {\n    open path p() { require pays(coin.address, n, \"\u{e9}\"); }\n}\n";
    let compile = |bytes: &[u8]| {
        let folder = Folder::new().with("C.TOLL", bytes);
        folder.run("compile C.TOLL -D n=1_000").answer()
    };
    let wide = format!("\u{feff}{source}");
    for saved in [
        source.replace('\n', "\r\n").into_bytes(),
        source.replace('\n', "\r").into_bytes(),
        source.replace("    ", "\u{a0}\t").into_bytes(),
        wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        wide.into_bytes(),
    ] {
        assert_eq!(compile(&saved), compile(source.as_bytes()));
    }
}

#[test]
fn a_case_in_toll_has_a_witness_in_hex_and_the_standard_policy() {
    let source = "contract T() { open hidden path p(x: int) { require x > 0; } }";
    let folder = Folder::new().with("c.toll", source);
    let witness = folder.run("spend c.toll --arg x=1").answer();
    let case = json!({"lang": "toll", "source": source, "witness": witness, "mode": "verify"});
    folder.write("c.jsonl", case.to_string());
    folder.run("block c.jsonl --pack c.block").exits(0);
    for command in [
        "vectors c.jsonl",
        "block c.jsonl",
        "block c.jsonl --gas 9000",
        "block c.block",
    ] {
        folder.run(command).exits(0);
    }
    let strict = folder.run("block c.jsonl --policy transaction");
    strict.exits(2).says("a hidden path is a function");
}

#[test]
fn a_key_given_for_an_address_argument_earns_a_warning() {
    let source = "contract T(owner: key, heir: key) {
        path pay(to: address) { require 1 of signed(owner, heir) and to != coin.address; }
    }";
    let scene = Scene::new(source, "-D owner=$a -D heir=$b").with_draft(1, "");
    let (key, address) = (
        scene.answer("keygen --show b.key"),
        scene.answer("address b.key"),
    );
    let hash = scene.answer("keygen --show --address a.key");
    for command in [
        "spend @ --context facts.json --key a.key",
        "spend @ --tx draft.json --key a.key",
        "signers plan @ --tx draft.json --signer a.key",
    ] {
        let run = |to: &str| scene.run(&format!("{command} --arg to={to}")).exits(0);
        run(&key).says("`to` is a public key");
        run(&hash).says("`to` is the hash of a public key");
        assert!(!run(&address).stderr.contains("warning"));
    }
}

#[test]
fn an_output_without_the_state_that_its_contract_needs_earns_a_warning() {
    let source = "contract T(owner: key) {
        state { count: int } // allow: needs_state
        path next() { require signed(owner) and continues(1, count: state.count + 1); }
    }";
    let scene = Scene::new(source, "-D owner=$a");
    let (own, other) = (scene.answer("address @"), scene.answer("address a.key"));
    scene.answer(&format!(
        "tx mint --pay {own}=1000:0000000000000000 -o coins.json"
    ));
    let build = format!("tx build coins.json --script @ --pay {own}=900:0000000000000001 --fee 1");

    for (change, is_lost) in [(own, true), (other, false)] {
        for command in [
            &format!("{build} --change {change} -o draft.json"),
            "spend @ --tx draft.json --key a.key",
            "signers plan @ --tx draft.json --signer a.key -o round.json",
            "signers show @ --file round.json",
            "signers sign @ --file round.json --key a.key",
        ] {
            let said = scene.run(command).exits(0).stderr;
            let warning = "output 1 pays this contract with 0 bytes of data, and its `state` has 8";
            assert_eq!(said.contains(warning), is_lost, "{command}: {said}");
            assert_eq!(said.contains("lost_output"), is_lost, "{command}: {said}");
        }
    }
}
