//! The proof is of the machines that are run: each of its rules quotes the rule table.

use iswim::machines;

#[test]
fn the_comments_of_the_proof_are_the_rule_tables() {
    for machine in [machines::SR, machines::CC, machines::SCC, machines::CK, machines::CEK] {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../proofs/definitions");
        let proof = std::fs::read_to_string(format!("{folder}/{}.v", machine.name.to_uppercase()));
        let proof = Vec::from_iter(proof.as_deref().unwrap().split_whitespace()).join(" ");
        for rule in machine.rules {
            let quoted = format!("(* {} {} ⟼ {}", rule.name, rule.left, rule.right);
            assert!(proof.contains(&quoted), "{quoted}");
        }
    }
}
