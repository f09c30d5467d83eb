//! Writes a query as text that parses to the same meaning.
//!
//! Spargebra's own `Display` drops brackets around arithmetic and braces around filters.

use oxrdf::Variable;
use spargebra::Query;
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, GraphPattern, OrderExpression,
};
use spargebra::term::GroundTerm;
use std::fmt::Display;

/// The query as SPARQL 1.1, for sending to another server.
pub fn to_text(query: &Query) -> String {
    let from = query.dataset().map_or_else(String::new, |dataset| {
        let default = dataset.default.iter().map(|graph| format!("FROM {graph}\n"));
        let named = dataset.named.iter().flatten().map(|graph| format!("FROM NAMED {graph}\n"));
        default.chain(named).collect()
    });
    let base = query.base_iri().map_or_else(String::new, |base| format!("BASE <{base}>\n"));
    let text = match query {
        Query::Select { pattern, .. } => Select::of(pattern).text(&from),
        Query::Ask { pattern, .. } => format!("ASK {from}WHERE {}", group(unprojected(pattern))),
        Query::Construct { template, pattern, .. } => {
            let template = joined(template.iter().map(|triple| format!("{triple} .")), " ");
            format!("CONSTRUCT {{ {template} }} {from}WHERE {}", group(unprojected(pattern)))
        }
        Query::Describe { pattern, .. } => {
            let select = Select::of(pattern);
            let targets = select.variables.filter(|variables| !variables.is_empty());
            let targets = targets.map_or_else(|| "*".into(), |variables| joined(variables, " "));
            format!("DESCRIBE {targets} {from}WHERE {}", group(pattern))
        }
    };
    base + &text
}

/// The parser wraps the patterns of ASK and CONSTRUCT in a projection of all their variables.
fn unprojected(pattern: &GraphPattern) -> &GraphPattern {
    let GraphPattern::Project { inner, variables } = pattern else { return pattern };
    let mut hides = false;
    inner.on_in_scope_variable(|variable| hides |= !variables.contains(variable));
    if hides { pattern } else { inner }
}

/// The layers of the algebra that one SELECT stands for, from the outside in.
#[derive(Default)]
struct Select<'a> {
    slice: Option<(usize, Option<usize>)>,
    modifier: &'static str,
    variables: Option<&'a [Variable]>,
    order: &'a [OrderExpression],
    /// What is computed from the groups, innermost first.
    computed: Vec<(&'a Variable, &'a Expression)>,
    having: Vec<&'a Expression>,
    keys: &'a [Variable],
    aggregates: &'a [(Variable, AggregateExpression)],
    is_grouped: bool,
    body: String,
}

impl<'a> Select<'a> {
    fn of(mut pattern: &'a GraphPattern) -> Self {
        let mut select = Self::default();
        if let GraphPattern::Slice { inner, start, length } = pattern {
            (select.slice, pattern) = (Some((*start, *length)), inner);
        }
        match pattern {
            GraphPattern::Distinct { inner } => (select.modifier, pattern) = ("DISTINCT ", inner),
            GraphPattern::Reduced { inner } => (select.modifier, pattern) = ("REDUCED ", inner),
            _ => {}
        }
        if let GraphPattern::Project { inner, variables } = pattern {
            (select.variables, pattern) = (Some(variables.as_slice()), inner);
        }
        if let GraphPattern::OrderBy { inner, expression } = pattern {
            (select.order, pattern) = (expression, inner);
        }
        select.body = group(select.absorb_grouping(pattern).unwrap_or(pattern));
        select
    }

    /// Takes in a GROUP BY with its HAVING and the expressions over it, and gives what is grouped.
    fn absorb_grouping(&mut self, mut pattern: &'a GraphPattern) -> Option<&'a GraphPattern> {
        let (mut computed, mut having) = (Vec::new(), Vec::new());
        while let GraphPattern::Extend { inner, variable, expression } = pattern {
            computed.insert(0, (variable, expression));
            pattern = inner;
        }
        while let GraphPattern::Filter { expr, inner } = pattern {
            having.push(expr);
            pattern = inner;
        }
        let GraphPattern::Group { inner, variables, aggregates } = pattern else { return None };
        // Where one expression uses another, the grouping is left to a subquery.
        let is_plain = |(variable, expression): &(&Variable, &Expression)| {
            let text = Self::default().expression(expression);
            self.variables.is_none_or(|shown| shown.contains(variable))
                && !computed.iter().any(|(other, _)| text.contains(&other.to_string()))
        };
        if !computed.iter().all(is_plain) {
            return None;
        }
        (self.computed, self.having, self.is_grouped) = (computed, having, true);
        (self.keys, self.aggregates) = (variables, aggregates);
        Some(inner)
    }

    fn text(&self, from: &str) -> String {
        let (modifier, body) = (self.modifier, &self.body);
        let mut text = format!("SELECT {modifier}{} {from}WHERE {body}", self.columns());
        if !self.keys.is_empty() {
            text += &format!(" GROUP BY {}", joined(self.keys, " "));
        }
        if !self.having.is_empty() {
            let conditions = self.having.iter().map(|condition| self.expression(condition));
            text += &format!(" HAVING ({})", joined(conditions, " && "));
        }
        if !self.order.is_empty() {
            let keys = self.order.iter().map(|key| match key {
                OrderExpression::Asc(key) => format!("ASC({})", self.expression(key)),
                OrderExpression::Desc(key) => format!("DESC({})", self.expression(key)),
            });
            text += &format!(" ORDER BY {}", joined(keys, " "));
        }
        if let Some((start, length)) = self.slice {
            text.extend(length.map(|length| format!(" LIMIT {length}")));
            text.extend((start > 0).then(|| format!(" OFFSET {start}")));
        }
        text
    }

    fn columns(&self) -> String {
        let column = |variable: &Variable| {
            let computed = self.computed.iter().find(|(name, _)| *name == variable);
            match (computed, self.aggregate(variable)) {
                (Some((_, value)), _) => format!("({} AS {variable})", self.expression(value)),
                (None, Some(value)) => format!("({value} AS {variable})"),
                (None, None) => variable.to_string(),
            }
        };
        let aggregates = self.aggregates.iter().map(|(variable, _)| variable);
        let all =
            self.keys.iter().chain(aggregates).chain(self.computed.iter().map(|(name, _)| *name));
        match self.variables {
            Some([]) => "*".into(),
            Some(variables) => joined(variables.iter().map(column), " "),
            None if self.is_grouped => joined(all.map(column), " "),
            None => "*".into(),
        }
    }

    /// The aggregate that the parser put this variable in the place of.
    fn aggregate(&self, variable: &Variable) -> Option<String> {
        let (_, aggregate) = self.aggregates.iter().find(|(name, _)| name == variable)?;
        let keyword = |distinct: &bool| if *distinct { "DISTINCT " } else { "" };
        Some(match aggregate {
            AggregateExpression::CountSolutions { distinct } => {
                format!("COUNT({}*)", keyword(distinct))
            }
            AggregateExpression::FunctionCall { name, expr, distinct } => {
                let separator = match name {
                    AggregateFunction::GroupConcat { separator: Some(separator) } => {
                        format!("; SEPARATOR={}", oxrdf::LiteralRef::from(separator.as_str()))
                    }
                    _ => String::new(),
                };
                format!("{name}({}{}{separator})", keyword(distinct), expression(expr))
            }
        })
    }

    fn expression(&self, expression: &Expression) -> String {
        use Expression as E;
        let text = |operand: &Expression| self.expression(operand);
        let list = |items: &[Expression]| joined(items.iter().map(text), ", ");
        let infix =
            |left, operator: &str, right| format!("({} {operator} {})", text(left), text(right));
        match expression {
            E::NamedNode(node) => node.to_string(),
            E::Literal(literal) => literal.to_string(),
            E::Variable(variable) => {
                self.aggregate(variable).unwrap_or_else(|| variable.to_string())
            }
            E::Or(left, right) => infix(left, "||", right),
            E::And(left, right) => infix(left, "&&", right),
            E::Equal(left, right) => infix(left, "=", right),
            E::Greater(left, right) => infix(left, ">", right),
            E::GreaterOrEqual(left, right) => infix(left, ">=", right),
            E::Less(left, right) => infix(left, "<", right),
            E::LessOrEqual(left, right) => infix(left, "<=", right),
            E::Add(left, right) => infix(left, "+", right),
            E::Subtract(left, right) => infix(left, "-", right),
            E::Multiply(left, right) => infix(left, "*", right),
            E::Divide(left, right) => infix(left, "/", right),
            E::SameTerm(left, right) => format!("sameTerm({}, {})", text(left), text(right)),
            E::In(needle, items) => format!("({} IN ({}))", text(needle), list(items)),
            E::UnaryPlus(inner) => format!("(+ {})", text(inner)),
            E::UnaryMinus(inner) => format!("(- {})", text(inner)),
            E::Not(inner) => match &**inner {
                E::Equal(left, right) => infix(left, "!=", right),
                E::Exists(pattern) => format!("(NOT EXISTS {})", group(pattern)),
                _ => format!("(!{})", text(inner)),
            },
            E::Exists(pattern) => format!("(EXISTS {})", group(pattern)),
            E::Bound(variable) => format!("BOUND({variable})"),
            E::If(test, then, otherwise) => {
                format!("IF({}, {}, {})", text(test), text(then), text(otherwise))
            }
            E::Coalesce(items) => format!("COALESCE({})", list(items)),
            E::FunctionCall(function, arguments) => format!("{function}({})", list(arguments)),
        }
    }
}

fn expression(expression: &Expression) -> String {
    Select::default().expression(expression)
}

fn group(pattern: &GraphPattern) -> String {
    if is_select(pattern) {
        return format!("{{ {} }}", Select::of(pattern).text(""));
    }
    format!("{{ {} }}", elements(pattern))
}

fn is_select(pattern: &GraphPattern) -> bool {
    use GraphPattern as P;
    matches!(
        pattern,
        P::Slice { .. }
            | P::Distinct { .. }
            | P::Reduced { .. }
            | P::Project { .. }
            | P::OrderBy { .. }
            | P::Group { .. }
    )
}

/// The content of a group that means `pattern`.
fn elements(pattern: &GraphPattern) -> String {
    use GraphPattern as P;
    match pattern {
        P::Bgp { patterns } => joined(patterns.iter().map(|triple| format!("{triple} .")), "\n"),
        P::Path { subject, path, object } => format!("{subject} {path} {object} ."),
        P::Join { left, right } => format!("{}\n{}", leading(left), following(right)),
        P::LeftJoin { left, right, expression: condition } => {
            let filter =
                condition.iter().map(|condition| format!(" FILTER({})", expression(condition)));
            format!("{}\nOPTIONAL {{ {}{} }}", leading(left), leading(right), joined(filter, ""))
        }
        P::Lateral { left, right } => format!("{}\nLATERAL {}", leading(left), group(right)),
        P::Minus { left, right } => format!("{}\nMINUS {}", leading(left), group(right)),
        P::Filter { expr, inner } => format!("{}\nFILTER({})", elements(inner), expression(expr)),
        P::Extend { inner, variable, expression: value } => {
            format!("{}\nBIND({} AS {variable})", leading(inner), expression(value))
        }
        P::Union { left, right } => {
            let first =
                if matches!(**left, P::Union { .. }) { elements(left) } else { group(left) };
            format!("{first}\nUNION {}", group(right))
        }
        P::Graph { name, inner } => format!("GRAPH {name} {}", group(inner)),
        P::Service { name, inner, silent } => {
            format!("SERVICE {}{name} {}", if *silent { "SILENT " } else { "" }, group(inner))
        }
        P::Values { variables, bindings } => values(variables, bindings),
        _ => group(pattern),
    }
}

/// At the start of a group, where only a filter would reach beyond its pattern.
fn leading(pattern: &GraphPattern) -> String {
    if matches!(pattern, GraphPattern::Filter { .. }) { group(pattern) } else { elements(pattern) }
}

/// After other elements, which OPTIONAL, MINUS and BIND would take for their own.
fn following(pattern: &GraphPattern) -> String {
    if only_joins(pattern) { elements(pattern) } else { group(pattern) }
}

fn only_joins(pattern: &GraphPattern) -> bool {
    use GraphPattern as P;
    match pattern {
        P::Join { left, .. } => only_joins(left),
        P::LeftJoin { .. }
        | P::Lateral { .. }
        | P::Minus { .. }
        | P::Filter { .. }
        | P::Extend { .. } => false,
        _ => true,
    }
}

fn values(variables: &[Variable], rows: &[Vec<Option<GroundTerm>>]) -> String {
    let cell = |term: &Option<GroundTerm>| {
        term.as_ref().map_or_else(|| "UNDEF".into(), ToString::to_string)
    };
    let rows = rows.iter().map(|row| format!("({})", joined(row.iter().map(cell), " ")));
    format!("VALUES ({}) {{ {} }}", joined(variables, " "), joined(rows, " "))
}

fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
