//! Refusals and warnings.

use async_graphql::{Context, Enum, ID, Object};

use crate::{
    domain::{self, NodeId, plans::StoredProblem},
    graphql::execution::{
        context::{request, service},
        list::{List, PayloadList},
    },
    messages::Message,
    service::{OrgView, Refusable, Result},
};

pub async fn check_integrity<'a>(ctx: &Context<'_>, org: &'a OrgView) -> Result<List<Problem<'a>>> {
    let service = service(ctx).await?;
    let problems = service.check_integrity(org).await?;
    // It reads each node's row, and its last event.
    request(ctx).budget.spend_on_table("integrity", Some(org.organization().id), 2 * org.size())?;
    Ok(problems.iter().map(Problem::from).collect())
}

pub fn problems(problems: &[domain::Problem]) -> PayloadList<Problem<'_>> {
    problems.iter().map(Problem::from).collect()
}

pub fn user_errors<T>(result: &Refusable<T>) -> PayloadList<Problem<'_>> {
    problems(result.as_ref().err().map_or(&[], Vec::as_slice))
}

pub struct Problem<'a> {
    code: domain::ProblemCode,
    text: Text<'a>,
    field: Option<&'a str>,
    node_id: Option<NodeId>,
    index: Option<usize>,
    child_count: Option<usize>,
}

enum Text<'a> {
    Message(&'a Message),
    Stored(&'a StoredProblem),
}

impl<'a> From<&'a domain::Problem> for Problem<'a> {
    fn from(problem: &'a domain::Problem) -> Self {
        let domain::Problem { code, field, node_id, index, ref message } = *problem;
        Self {
            code,
            text: Text::Message(message),
            field,
            node_id,
            index,
            child_count: problem.child_count(),
        }
    }
}

impl<'a> From<&'a StoredProblem> for Problem<'a> {
    fn from(problem: &'a StoredProblem) -> Self {
        let StoredProblem { code, ref field, node_id, index, child_count, .. } = *problem;
        Self {
            code,
            text: Text::Stored(problem),
            field: field.as_deref(),
            node_id,
            index,
            child_count,
        }
    }
}

/// A broken rule, or another reason why a change is refused or warned of.
#[Object]
impl Problem<'_> {
    async fn code(&self) -> ProblemCode {
        self.code.into()
    }

    /// Says what is wrong, with which node or value, and what to do instead. It is in English, or in
    /// Norwegian if `Accept-Language` asks for that.
    async fn message(&self, ctx: &Context<'_>) -> String {
        let translator = request(ctx).translator;
        match self.text {
            Text::Message(message) => translator.text(message),
            Text::Stored(problem) => problem.text(translator.language).into(),
        }
    }

    /// The HTTP status that says the same. 403 FORBIDDEN: the caller sees the node but may not do this.
    /// 404 NOT_FOUND: the caller does not see it. 409: STALE, the `_TAKEN` codes, ROOT_NODE_NO_PARENT,
    /// LAST_ADMIN, PERIOD_CLOSED and a refused delete. Otherwise 422.
    async fn status(&self) -> u16 {
        ProblemCode::from(self.code).http_status()
    }

    /// The input field at fault.
    async fn field(&self) -> Option<&str> {
        self.field
    }

    async fn node_id(&self) -> Option<ID> {
        self.node_id.map(ID::from)
    }

    /// Zero-based position in the list that was sent.
    async fn index(&self) -> Option<usize> {
        self.index
    }

    /// Set for DELETE_REQUIRES_NO_CHILDREN, whose message offers `nodeArchive`.
    async fn child_count(&self) -> Option<usize> {
        self.child_count
    }
}

/// The rule that a problem is about.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "crate::domain::ProblemCode")]
enum ProblemCode {
    NameNotBlank,
    NodeTypeValidEnum,
    DepthMatchesParent,
    SortOrderNonNegative,
    ExternalIdLength,
    BufdirUnitIdFormat,
    RootNodeNoParent,
    NoCrossOrganizationParent,
    NoCircularReference,
    PathConsistency,
    DeleteRequiresNoChildren,
    DepthLimit,
    ParentNotActive,
    IdTaken,
    ExternalIdTaken,
    BufdirUnitIdTaken,
    SlugTaken,
    /// `expectedVersion` or `expectedRevision` is out of date, or a revert or a plan would overwrite a later change.
    Stale,
    InvalidValue,
    NotFound,
    Forbidden,
    /// A delete would lose reported activity. Its message offers `nodeArchive`.
    NodeHasActivities,
    /// Only an operator may revoke the last ORG_ADMIN grant on a whole organization that does not expire.
    LastAdmin,
    /// Status 409. An activity is in a closed period, or a period to close overlaps one.
    PeriodClosed,
    /// A node would be affiliated with itself, with one above or below it, or with another organization's.
    AffiliationInvalid,
    /// Status 409. A node to delete has nodes affiliated with it.
    NodeHasAffiliates,
    /// In `integrity`: a row is not what the event log says.
    UnloggedChange,
    /// A warning: a grant's subject has a space at one end, or an invisible character.
    SubjectUnlikely,
    /// A warning: two siblings get the same name.
    DuplicateName,
    /// A warning: a move takes grants along, or they stay on a merged node.
    GrantsMoved,
    /// A warning: a delete removes grants, or a revert brings a node back without them.
    GrantsDeleted,
    /// A warning: a move takes a node out of someone's scope.
    AccessLost,
    /// A warning: an activity is on a node whose `effectiveStatus` is ARCHIVED.
    NodeArchived,
    /// A warning: an activity is dated before 1990, or more than a year ahead, or a period is closed before it is over.
    DateUnlikely,
    /// A warning: an API key still works, though its maker has lost access.
    ApiKeyRemains,
    /// A warning: a webhook still gets events, though its maker has lost access.
    WebhookRemains,
}

impl ProblemCode {
    fn http_status(self) -> u16 {
        match self {
            Self::Forbidden => 403,
            Self::NotFound => 404,
            Self::Stale
            | Self::IdTaken
            | Self::ExternalIdTaken
            | Self::BufdirUnitIdTaken
            | Self::SlugTaken
            | Self::RootNodeNoParent
            | Self::NodeHasActivities
            | Self::NodeHasAffiliates
            | Self::LastAdmin
            | Self::PeriodClosed
            | Self::DeleteRequiresNoChildren => 409,
            _ => 422,
        }
    }
}
