//! Variable property mapping, from the grammar's types and paths to an MRS's sorts and properties.

use tfs_runtime::internal::View;

use super::at;
use crate::image::record;

record! {
    /// A line of a VPM that applies from left to right.
    pub struct MappingRule {
        /// A type, `*` for any value, `!` for none, or `[e]` for none on a variable of that sort.
        pub inputs: Vec<String>,
        /// Whether a value must be the type itself, and no subtype.
        pub exact: bool,
        /// A value, `*` for the one that was matched, or `!` for none.
        pub outputs: Vec<String>,
    }
}

record! {
    /// A section of a VPM, of which the first rule that matches applies.
    pub struct Mapping {
        pub paths: Vec<Vec<String>>,
        pub properties: Vec<String>,
        pub rules: Vec<MappingRule>,
    }
}

record! {
    pub struct Vpm {
        pub sorts: Vec<MappingRule>,
        pub mappings: Vec<Mapping>,
    }
}

impl MappingRule {
    fn matches(&self, values: &[Option<View>], sort: &str) -> bool {
        self.inputs.iter().zip(values).all(|(input, value)| match value {
            None => input == "!" || input.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) == Some(sort),
            Some(value) if input == "*" || value.name().eq_ignore_ascii_case(input) => true,
            Some(value) => {
                let wanted = value.signature.types.find(&input.to_lowercase()).filter(|_| !self.exact);
                wanted.is_some_and(|wanted| value.signature.subsumes(wanted, value.cell().ty()))
            }
        })
    }

    fn output(&self, position: usize, values: &[Option<View>]) -> Option<String> {
        match self.outputs[position].as_str() {
            "!" => None,
            "*" => values[position.min(values.len() - 1)].map(|value| value.name().to_owned()),
            output => Some(output.to_owned()),
        }
    }
}

impl Vpm {
    pub fn sort(&self, variable: View) -> Option<String> {
        let values = [Some(variable)];
        self.sorts.iter().find(|rule| rule.matches(&values, ""))?.output(0, &values)
    }

    pub fn properties(&self, variable: View, sort: &str) -> Vec<(String, String)> {
        let mut properties = Vec::new();
        for mapping in &self.mappings {
            let values: Vec<_> = mapping.paths.iter().map(|path| at(variable, path)).collect();
            let Some(rule) = mapping.rules.iter().find(|rule| rule.matches(&values, sort)) else { continue };
            for (position, name) in mapping.properties.iter().enumerate() {
                if let Some(value) = rule.output(position, &values) {
                    properties.retain(|(known, _)| known != name);
                    properties.push((name.clone(), value));
                }
            }
        }
        properties
    }
}
