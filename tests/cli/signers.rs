//! `tollscript signers`.

use serde_json::{Value, json};

use crate::{support::Folder, toll::Scene};

const JOINT: &str = "contract Joint(owners: [key; 3], notary: key) {
    path spend(note: int) {
        require 2 of signed(owners) and before(900) and note > 0;
        require signed(notary) or after(450) and aged(20);
    }
}";
const PLAN: &str = "signers plan @ --signer a.key --signer b.key --arg note=7 --height 500";

fn drafted(coins: usize) -> Scene {
    Scene::new(JOINT, "-D owners=[$a,$b,$c] -D notary=$d").with_draft(coins, "")
}

fn planned() -> Scene {
    let scene = drafted(1);
    scene.answer(&format!("{PLAN} --tx draft.json -o round.json"));
    scene
}

#[test]
fn plan_messages_signatures_and_finish() {
    let scene = drafted(1);
    let plan = scene.run(&format!("{PLAN} --tx draft.json --json -o round.json"));
    let plan = plan.exits(0).json();
    let body = ["min_height", "max_height", "min_age"].map(|key| &plan[key]);
    assert_eq!(json!(body), json!([450, 899, 20]));

    scene
        .run("signers show @ --file round.json")
        .prints(&format!("990  to   {}", scene.answer("address a.key")))
        .prints("takes the path spend\n  note = 7\n  choosing after(450) and aged(20)")
        .prints("owners[2] has not signed");
    let review = scene.run("signers show @ --file round.json --json").json();
    assert_eq!(review["transaction"]["outputs"][0]["amount"], "990");

    // The plan was for `a` and `b`. `c` signs elsewhere, and knows only the message.
    let message = review["requests"][2]["message"].as_str().unwrap();
    let signature = scene.answer(&format!("sign c.key --data {message}"));
    scene.answer(&format!(
        "signers sign @ --file round.json --signature {signature} -o c.json"
    ));
    let early = scene.run("signers finish @ --file c.json --json").exits(1);
    assert_eq!(early.json()["error"], "unsatisfiable");
    scene.answer("signers sign @ --file c.json --key a.key -o both.json");
    let spend = scene.run("signers finish @ --file both.json --json -o signed.json");
    assert_eq!(spend.exits(0).json()["gas_used"], plan["gas_limit"]);
    scene.run("tx verify signed.json").exits(0);
}

#[test]
fn copies_that_are_signed_apart_are_merged() {
    let scene = planned();
    scene.answer("signers sign @ --file round.json --key a.key -o a.json");
    scene.answer("signers sign @ --file round.json --key b.key -o b.json");
    scene.answer("signers sign @ --file a.json --from b.json -o both.json");
    let signed = scene.answer("signers finish @ --file both.json");
    scene.folder.pipe("tx verify -", signed).exits(0);

    let other = PLAN.replace("note=7", "note=8");
    scene.answer(&format!("{other} --tx draft.json -o other.json"));
    scene
        .run("signers sign @ --file other.json --from b.json")
        .refuses("no signature that is valid");
}

#[test]
fn several_inputs_are_planned_before_any_is_signed() {
    let scene = drafted(2);
    let plan = format!("{PLAN} --tx draft.json");
    scene.run(&plan).refuses("say which with --index");
    scene.answer(&format!("{plan} --index 0 -o one.json"));
    scene.answer("signers sign @ --file one.json --key a.key -o early.json");
    let late = scene.run(&format!("{PLAN} --file early.json --index 1"));
    late.refuses("would void the signatures");

    scene.answer(&format!("{PLAN} --file one.json --index 1 -o two.json"));
    let keys = "--key a.key --key b.key";
    scene.answer(&format!(
        "signers sign @ --file two.json --index 0 {keys} -o half.json"
    ));
    let half = scene.run("signers finish @ --file half.json --index 0");
    half.says("input 1 is not finished").prints("signers_file");
    scene.answer(&format!(
        "signers sign @ --file half.json --index 1 {keys} -o all.json"
    ));
    let signed = scene.answer("signers finish @ --file all.json --index 1");
    scene.folder.pipe("tx verify -", signed).exits(0);
}

#[test]
fn an_empty_witness_may_be_a_finished_one() {
    let source = "contract T() { open path p() { require continues(100); } }";
    let scene = Scene::new(source, "").with_draft(2, "--pay %=100 --pay %=100");
    scene.answer("signers plan @ --tx draft.json --index 0 -o one.json");
    scene.answer("signers plan @ --file one.json --index 1 -o two.json");
    let signed = scene.answer("signers finish @ --file two.json --index 0");
    scene.folder.pipe("tx verify -", signed).exits(0);
}

#[test]
fn what_a_signer_is_shown_is_worked_out_again() {
    let scene = planned();
    let signed = scene.answer("signers sign @ --file round.json --key a.key");
    let shown = |pointer: &str, value: Value| {
        let mut file: Value = serde_json::from_str(&signed).unwrap();
        *file.pointer_mut(pointer).unwrap() = value;
        scene.folder.write("edited.json", file.to_string());
        scene.run("signers show @ --file edited.json")
    };
    shown("/signers_file", json!(1)).prints("owners[0] has signed");
    for (pointer, value, told) in [
        (
            "/plans/0/arguments/0",
            json!("0000000000000009"),
            "note = 9",
        ),
        ("/plans/0/choices/0", json!(0), "choosing signed(notary)"),
        ("/transaction/outputs/0/amount", json!("500"), "fee:   500"),
    ] {
        let ran = shown(pointer, value).exits(0);
        ran.prints(told).prints("owners[0] has not signed");
    }
    let elsewhere = json!(scene.answer("address a.key"));
    shown("/transaction/inputs/0/spends/address", elsewhere).refuses("but the contract is at");
    shown("/signers_file", json!(2)).refuses("has version 2");
}

#[test]
fn the_chains_parameters_are_the_signers_own() {
    let scene = planned();
    let mut file: Value = serde_json::from_slice(&scene.folder.read("round.json")).unwrap();
    let chain = &mut file["transaction"]["chain"];
    scene.folder.write("honest.json", chain.to_string());
    chain["output_gas"] = json!(0);
    scene.folder.write("other.json", chain.to_string());
    scene.folder.write("edited.json", file.to_string());
    for step in ["show", "sign --key a.key", "finish"] {
        let step = format!("signers {step} @ --file edited.json");
        scene.run(&step).refuses("your own copy with --chain");
        let checked = scene.run(&format!("{step} --chain honest.json"));
        checked.refuses("is not that of honest.json");
    }
    scene.answer("signers show @ --file edited.json --chain other.json");
}

#[test]
fn a_file_of_the_other_kind_is_named() {
    let scene = planned();
    scene.run("tx verify round.json").refuses("signers finish");
    scene
        .run("signers show @ --file draft.json")
        .refuses("signers plan");
    let stranger = scene.run("signers sign @ --file round.json --key d.key");
    stranger.refuses("nothing to sign");
}

#[test]
fn a_stored_file_of_version_1_is_signed_and_finished() {
    let folder = ["joint.toll", "signers.json", "owner.key"]
        .iter()
        .fold(Folder::new(), |folder, name| {
            folder.with_shipped(&format!("testvectors/v1/stored/{name}"))
        });
    folder
        .run("signers sign joint.toll --file signers.json --key owner.key -o both.json")
        .says("takes the path spend\n  note = 0x72656e74\n  choosing after(450)");
    let signed = folder.run("signers finish joint.toll --file both.json");
    folder.pipe("tx verify -", signed.answer()).exits(0);
}
