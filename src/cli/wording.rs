//! The library's messages name an option as in ‘time_limit’. Here that becomes `--time-limit`.

use clap::CommandFactory;

use super::Arguments;

pub fn with_flags(message: &str) -> String {
    let mut parts = message.split('‘');
    let mut text = parts.next().unwrap_or_default().to_string();
    for part in parts {
        // Between double quotes stands the user's own text.
        let line = text.rsplit('\n').next().unwrap_or_default();
        let is_quoted = line.matches('"').count() % 2 == 1 && part.contains('"');
        let named = part.split_once('’').and_then(|(option, rest)| Some((flag_of(option)?, rest)));
        text += &match named.filter(|_| !is_quoted) {
            Some((flag, rest)) => format!("--{flag}{rest}"),
            None => format!("‘{part}"),
        };
    }
    text
}

/// `None` if no command has such a flag.
fn flag_of(option: &str) -> Option<String> {
    let flag = if option == "folder" { "out".into() } else { option.replace('_', "-") };
    has_flag(&Arguments::command(), &flag).then_some(flag)
}

fn has_flag(command: &clap::Command, flag: &str) -> bool {
    command.get_arguments().any(|argument| argument.get_long() == Some(flag))
        || command.get_subcommands().any(|inner| has_flag(inner, flag))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[test]
    fn options_become_flags_and_a_users_text_stays() {
        assert_eq!(with_flags("Raise ‘max_plans’, or ‘folder’."), "Raise --max-plans, or --out.");
        assert_eq!(with_flags("‘site’ \"a ‘seed’\": ‘Lyon’ ‘"), "--site \"a ‘seed’\": ‘Lyon’ ‘");
    }

    /// The lines of all source files in a folder, without comments.
    fn code_in(path: &Path) -> Vec<String> {
        if path.is_dir() {
            return std::fs::read_dir(path)
                .unwrap()
                .flat_map(|own| code_in(&own.unwrap().path()))
                .collect();
        }
        let is_source = path.extension().is_some_and(|ending| ending == "rs");
        let text = if is_source { std::fs::read_to_string(path).unwrap() } else { String::new() };
        text.lines().filter(|line| !line.trim_start().starts_with("//")).map(String::from).collect()
    }

    #[test]
    fn every_option_that_a_message_names_has_a_flag() {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let paths = std::fs::read_dir(source).unwrap().map(|entry| entry.unwrap().path());
        let lines: Vec<_> =
            paths.filter(|path| !path.ends_with("cli")).flat_map(|path| code_in(&path)).collect();
        let quoted = lines.iter().flat_map(|line| line.split('‘').skip(1));
        let is_name =
            |word: &&str| word.chars().all(|own| own.is_ascii_alphanumeric() || own == '_');
        let options: Vec<_> =
            quoted.filter_map(|part| Some(part.split_once('’')?.0)).filter(is_name).collect();
        assert!(options.len() > 50);
        options.into_iter().for_each(|option| assert!(flag_of(option).is_some(), "{option}"));
    }
}
