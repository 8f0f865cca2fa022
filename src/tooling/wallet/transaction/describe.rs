//! What a signer reads before signing.

use std::{collections::BTreeMap, fmt};

use crate::{
    crypto::sha256,
    transaction::{Address, Body, Output, Summary, TransactionFile},
};

/// Longer data is shown by its length and hash.
const SHOWN_DATA_BYTES: usize = 1_024;

/// The transaction in words: who is paid what, the fee and the time limits. It is no verdict.
///
/// The amounts and addresses of the spent coins are the file's word, but a signature made on a
/// false one is worthless.
pub fn describe(file: &TransactionFile) -> impl fmt::Display {
    let spent = file.coins.iter().flatten().map(|coin| &coin.output);
    let amounts = spent.chain(&file.transaction.body.outputs);
    let largest = amounts.map(|output| output.amount).max().unwrap_or(0);
    Description {
        file,
        summary: file.summary(),
        width: largest.to_string().len(),
    }
}

struct Description<'a> {
    file: &'a TransactionFile,
    summary: Summary,
    /// That of the longest amount.
    width: usize,
}

impl fmt::Display for Description<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let body = &self.file.transaction.body;
        writeln!(out, "id:    {}", hex::encode(self.summary.id))?;
        writeln!(out, "chain: {}", hex::encode(self.file.chain.id))?;
        // The prefix is the file's word. With the separator in it, it can imitate the start of
        // any address.
        let prefix = self.file.chain.prefix();
        if prefix.contains('1') {
            writeln!(
                out,
                "note:  the file begins every address with `{prefix}`, so compare them to the end"
            )?;
        }
        self.write_inputs(out)?;
        self.write_outputs(out)?;
        self.write_fee(out)?;
        writeln!(out, "gas:   {}", self.summary.gas)?;
        if !body.extra.is_empty() {
            writeln!(out, "extra: {}", data(&body.extra))?;
        }
        write!(out, "when:  {}", heights(body))?;
        if (0..body.inputs.len()).any(|index| self.contract_line(index).is_some()) {
            out.write_str(
                "\nnote:  no signature covers a coin's line, so check it with a node that you trust",
            )?;
        }
        Ok(())
    }
}

impl Description<'_> {
    fn write_inputs(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let transaction = &self.file.transaction;
        writeln!(out, "spends:")?;
        for (index, input) in transaction.body.inputs.iter().enumerate() {
            let coin = self.file.coins.get(index).and_then(Option::as_ref);
            match coin {
                Some(coin) => self.write_amount(index, &coin.output, "from", out)?,
                None => writeln!(out, "{index:>5}  a coin that the file does not describe")?,
            }
            self.write_detail(format_args!("coin {}", hex::encode(input.coin)), out)?;
            if let Some(line) = self.contract_line(index) {
                self.write_detail(format_args!("line {}", hex::encode(line)), out)?;
            }
            if input.min_age > 0 {
                let age = input.min_age;
                self.write_detail(format_args!("only once it is {age} blocks old"), out)?;
            }
            let unlock = transaction.unlocks.get(index);
            if unlock.is_none_or(|unlock| unlock.witness.is_empty()) {
                self.write_detail(format_args!("no witness"), out)?;
            }
        }
        Ok(())
    }

    /// The line of an input's coin, unless its unlock shows that coin to be a plain key's.
    fn contract_line(&self, index: usize) -> Option<[u8; 32]> {
        let coin = self.file.coins.get(index)?.as_ref()?;
        let unlock = self.file.transaction.unlocks.get(index)?;
        let is_keys = match unlock.script.as_slice() {
            // `tx_hash`, `binary` and its length; the key; `verify_sig`.
            [_, _, _, _, _, _, key @ .., _] => {
                Address::of_key(unlock.policy, key) == coin.output.address
            }
            _ => false,
        };
        (!is_keys).then_some(coin.line)
    }

    fn write_outputs(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outputs = &self.file.transaction.body.outputs;
        if outputs.is_empty() {
            return writeln!(out, "pays:  no one, so all of it is the fee");
        }
        let mut first_inputs: BTreeMap<Address, usize> = BTreeMap::new();
        for (index, coin) in self.file.coins.iter().enumerate() {
            if let Some(coin) = coin {
                first_inputs.entry(coin.output.address).or_insert(index);
            }
        }
        writeln!(out, "pays:")?;
        for (index, output) in outputs.iter().enumerate() {
            self.write_amount(index, output, "to  ", out)?;
            if !output.makes_coin() {
                self.write_detail(format_args!("burnt: it makes no coin"), out)?;
            } else if let Some(input) = first_inputs.get(&output.address) {
                self.write_detail(format_args!("back to the address of input {input}"), out)?;
            }
        }
        Ok(())
    }

    fn write_fee(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let coins = self.file.coins.iter().flatten();
        let spent: u128 = coins.map(|coin| u128::from(coin.output.amount)).sum();
        match self.summary.fee {
            Some(0) => writeln!(out, "fee:   0"),
            Some(fee) => {
                // Rounded up, so that no fee looks smaller than it is.
                let permille = (fee * 1_000).div_ceil(spent);
                let (whole, tenths) = (permille / 10, permille % 10);
                writeln!(out, "fee:   {fee} ({whole}.{tenths}% of what is spent)")
            }
            None if self.summary.coins.is_none() => {
                writeln!(out, "fee:   unknown, as a coin is missing")
            }
            None => writeln!(out, "fee:   none: it pays out more than it spends"),
        }
    }

    fn write_amount(
        &self,
        index: usize,
        output: &Output,
        direction: &str,
        out: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        let (amount, width) = (output.amount, self.width);
        let address = output.address.to_text(&self.file.chain);
        writeln!(out, "{index:>5}  {amount:>width$}  {direction} {address}")?;
        if !output.data.is_empty() {
            self.write_detail(format_args!("data {}", data(&output.data)), out)?;
        }
        Ok(())
    }

    /// A line under an amount's address.
    fn write_detail(&self, text: fmt::Arguments<'_>, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indent = self.width + 9;
        writeln!(out, "{:indent$}{text}", "")
    }
}

fn data(bytes: &[u8]) -> String {
    if bytes.len() <= SHOWN_DATA_BYTES {
        return hex::encode(bytes);
    }
    let hash = hex::encode(sha256(bytes));
    format!("of {} bytes, whose SHA-256 is {hash}", bytes.len())
}

fn heights(body: &Body) -> String {
    match (body.min_height, body.max_height) {
        (0, u32::MAX) => "at any height".into(),
        (min, u32::MAX) => format!("at height {min} or later"),
        (0, max) => format!("at height {max} or earlier"),
        (min, max) if min <= max => format!("at heights {min} to {max}"),
        (min, max) => format!("never: not before height {min}, and not after {max}"),
    }
}
