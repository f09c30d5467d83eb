//! The flags of `ask`: a subcommand for each question, made from its header.

use super::list;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};
use std::env;
use std::path::PathBuf;
use stepgraph_queries::{Catalogue, Format, Kind, Parameter, Question};

const FOLDER_VARIABLE: &str = "STEPGRAPH_QUESTIONS";
/// Keeps the ids of parameters apart from those of other flags.
const PARAMETER: &str = "parameter:";
/// The question whose answer can be an exit status.
const CHECKED: &str = "compliance";

pub struct Args {
    pub(super) options: Options,
    pub(super) question: Option<String>,
    pub(super) arguments: Vec<(String, String)>,
    pub(super) check: bool,
}

#[derive(clap::Args)]
pub(super) struct Options {
    /// How to write the answer
    #[arg(long, global = true, default_value = "table", value_parser = formats())]
    pub format: Format,
    /// Show the columns of IRIs in a table too; the other formats always have them
    #[arg(long, global = true)]
    pub iris: bool,
    /// Print the question's SPARQL instead of its answer
    #[arg(long, global = true)]
    pub show_sparql: bool,
    /// A folder of further questions, one .rq file each
    #[arg(long, global = true, env = FOLDER_VARIABLE, value_name = "DIR")]
    pub questions: Option<PathBuf>,
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["table", "csv", "tsv", "json", "xlsx"])
        .try_map(|name| Format::from_name(&name).ok_or("there is no such format"))
}

impl clap::Args for Args {
    fn augment_args(command: Command) -> Command {
        let own = folder().and_then(|folder| Catalogue::builtin().with_folder(&folder).ok());
        Options::augment_args(command)
            .subcommands(own.unwrap_or_else(Catalogue::builtin).iter().map(subcommand))
            .subcommand_value_name("QUESTION")
            .subcommand_help_heading("Questions")
            .disable_help_subcommand(true)
            // The catalogue says what is wrong with any other name, or with the folder.
            .allow_external_subcommands(true)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Args {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Options::from_arg_matches(matches)?;
        options.questions = options.questions.or_else(folder);
        let question = matches.subcommand_name().map(str::to_owned);
        let arguments = matches.subcommand().map(|(_, flags)| arguments(flags)).unwrap_or_default();
        let compliance = matches.subcommand_matches(CHECKED);
        let check = compliance.is_some_and(|flags| flags.get_flag("check"));
        Ok(Self { options, question, arguments, check })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}

fn arguments(flags: &ArgMatches) -> Vec<(String, String)> {
    let argument = |id: &clap::Id| {
        let name = id.as_str().strip_prefix(PARAMETER)?;
        Some((name.to_owned(), flags.get_one::<String>(id.as_str())?.clone()))
    };
    flags.ids().filter_map(argument).collect()
}

/// The value of `--questions`, which is needed before the command line can be parsed.
fn folder() -> Option<PathBuf> {
    let mut words = env::args_os().skip_while(|word| word != "ask").peekable();
    words.peek()?;
    while let Some(word) = words.next() {
        if word == "--questions" {
            return words.next().map(PathBuf::from);
        }
        if let Some(folder) = word.to_str().and_then(|word| word.strip_prefix("--questions=")) {
            return Some(folder.into());
        }
    }
    env::var_os(FOLDER_VARIABLE).map(PathBuf::from)
}

fn subcommand(question: &Question) -> Command {
    let width = question.columns().iter().map(|column| column.name.len()).max().unwrap_or(0);
    let mut details = String::from("Columns:\n");
    for column in question.columns() {
        details += format!("  {:width$}  {}", column.name, column.description).trim_end();
        details.push('\n');
    }
    Command::new(question.name().to_owned())
        .about(question.title().to_owned())
        .long_about(format!("{}\n\n{}", question.title(), question.description()))
        .args(question.parameters().iter().map(flag))
        .args((question.name() == CHECKED).then(check_flag))
        .after_help(format!("{details}\nExample:\n  {}", list::example(question)))
}

fn check_flag() -> Arg {
    Arg::new("check").long("check").action(ArgAction::SetTrue).conflicts_with("show_sparql").help(
        "End with status 3 if any row is exceeded, else with 4 if any is unchecked or incomplete \
         or there is no row",
    )
}

fn flag(parameter: &Parameter) -> Arg {
    let Parameter { name, kind, required, default, description, .. } = parameter;
    let help = match (required, default) {
        (true, _) => format!("{description} [required]"),
        (false, Some(default)) => format!("{description} [default: {default}]"),
        (false, None) => description.clone(),
    };
    let flag = Arg::new(format!("{PARAMETER}{name}"));
    let flag = match kind {
        Kind::Switch => flag.num_args(0..=1).require_equals(true).default_missing_value("true"),
        _ => flag,
    };
    flag.long(name.clone())
        .value_name(kind.to_string().to_uppercase())
        .help(help)
        .help_heading("Parameters")
        .allow_negative_numbers(true)
        .allow_hyphen_values(*kind == Kind::Number)
}
