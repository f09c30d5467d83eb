//! Where Virtuoso's answers differ from what it was given, and how they are put right.

use crate::digits::exact_double;
use crate::query::walk::{self, variables};
use oxrdf::vocab::{geosparql, xsd};
use oxrdf::{Literal, Term, Variable};
use spareval::QuerySolution;
use spargebra::algebra::{Expression, Function, GraphPattern};

const GEOMETRY: &str = "http://www.openlinksw.com/schemas/virtrdf#Geometry";

pub(super) const CUTS_TIMES: &str = "is Virtuoso, which keeps times to the microsecond; this \
    store has finer ones, which its answers give cut short";

/// Virtuoso's default for `MaxSortedTopRows`.
const MOST_SORTED_UNDER_LIMIT: usize = 10_000;

/// Stands for no limit. OFFSET and LIMIT together must fit in 31 bits.
const ALL_ROWS: usize = i32::MAX as usize;

/// Virtuoso refuses OFFSET without LIMIT (SR350), and a SELECT that sorts and reaches past
/// `MaxSortedTopRows` (SR353). It takes the same slice of a sorted subquery.
pub(super) fn with_outer_slices(mut pattern: GraphPattern) -> GraphPattern {
    walk::patterns(&mut pattern, &mut |part| {
        let GraphPattern::Slice { inner, start, length } = part else { return };
        let most = ALL_ROWS.saturating_sub(*start);
        let rows = *length.insert(length.map_or(most, |length| length.min(most)));
        if start.saturating_add(rows) > MOST_SORTED_UNDER_LIMIT {
            let variables = variables(inner);
            **inner = GraphPattern::Project { inner: std::mem::take(inner), variables };
        }
    });
    pattern
}

pub(super) fn digits_column(place: usize) -> Variable {
    Variable::new_unchecked(format!("stepgraph_digits_{place}"))
}

/// Virtuoso prints six digits of a double, and STR gives sixteen where seventeen may be needed. So
/// each column gets another beside it, with those sixteen and what they leave over.
pub(super) fn with_exact_doubles(mut pattern: GraphPattern) -> GraphPattern {
    let mut variables = variables(&pattern);
    for (place, column) in variables.clone().into_iter().enumerate() {
        let call = |function, argument| Expression::FunctionCall(function, vec![argument]);
        let value = || Expression::Variable(column.clone());
        let digits = || call(Function::Str, value());
        let rounded = call(Function::Custom(xsd::DOUBLE.into()), digits());
        let remainder = call(Function::Str, Expression::Subtract(value().into(), rounded.into()));
        let both = Expression::FunctionCall(
            Function::Concat,
            vec![digits(), Literal::from(" ").into(), remainder],
        );
        let datatype = call(Function::Datatype, value());
        let is_double =
            Expression::Equal(datatype.into(), Expression::from(xsd::DOUBLE.into_owned()).into());
        let expression = Expression::If(
            is_double.into(),
            both.into(),
            Expression::from(Literal::from("")).into(),
        );
        variables.push(digits_column(place));
        pattern = GraphPattern::Extend {
            inner: pattern.into(),
            variable: digits_column(place),
            expression,
        };
    }
    GraphPattern::Project { inner: pattern.into(), variables }
}

/// Reads the rows of a query that went through [`with_exact_doubles`].
pub(super) struct Repair {
    /// Virtuoso gives a truth that it has computed as the integer 0 or 1.
    truths: Vec<Variable>,
}

impl Repair {
    pub fn new(mut pattern: GraphPattern) -> Self {
        let mut truths = Vec::new();
        walk::patterns(&mut pattern, &mut |pattern| match pattern {
            GraphPattern::Extend { variable, expression, .. } if is_truth(expression, &truths) => {
                truths.push(variable.clone());
            }
            _ => {}
        });
        Self { truths }
    }

    pub fn term(&self, row: &QuerySolution, place: usize, variable: &Variable) -> Option<Term> {
        let term = row.get(variable)?;
        let Term::Literal(literal) = term else { return Some(term.clone()) };
        let repaired = match literal.datatype() {
            xsd::DOUBLE => match row.get(digits_column(place)) {
                Some(Term::Literal(digits)) => exact_double(digits.value()).map(Literal::from),
                _ => None,
            },
            xsd::INTEGER if self.truths.contains(variable) => {
                Some(Literal::from(literal.value() != "0"))
            }
            datatype if datatype == GEOMETRY => {
                let text = literal.value().replacen("POINTZ(", "POINT Z (", 1);
                Some(Literal::new_typed_literal(text, geosparql::WKT_LITERAL))
            }
            _ => None,
        };
        Some(repaired.map_or_else(|| term.clone(), Term::from))
    }
}

fn is_truth(expression: &Expression, truths: &[Variable]) -> bool {
    use {Expression as E, Function as F};
    match expression {
        E::Or(..) | E::And(..) | E::Not(_) | E::In(..) | E::Exists(_) | E::Bound(_) => true,
        E::Equal(..) | E::SameTerm(..) | E::Less(..) | E::LessOrEqual(..) => true,
        E::Greater(..) | E::GreaterOrEqual(..) => true,
        E::Literal(literal) => literal.datatype() == xsd::BOOLEAN,
        E::Variable(variable) => truths.contains(variable),
        E::If(_, then, otherwise) => is_truth(then, truths) && is_truth(otherwise, truths),
        E::FunctionCall(function, _) => matches!(
            function,
            F::IsIri
                | F::IsBlank
                | F::IsLiteral
                | F::IsNumeric
                | F::Regex
                | F::Contains
                | F::StrStarts
                | F::StrEnds
                | F::LangMatches
        ),
        _ => false,
    }
}
