//! Everything that the server can say to a caller, as data.

use chrono::NaiveDate;
use serde::Serialize;
use uuid::Uuid;

use super::Quoted;

/// Each variant has an entry in `en.ftl` and `nb.ftl`, under its name in `kebab-case`. Its fields are
/// that entry's variables. A list is joined with commas, and a nested message is translated first.
/// `Verbatim` carries text that is not translated, such as a library's own message.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(strum::EnumIter))]
#[serde(tag = "message", content = "args", rename_all = "kebab-case")]
pub enum Message {
    // Parts of other messages
    Verbatim { text: String },
    Quoted { text: String },
    Alternatives { others: Vec<Message>, last: Box<Message> },
    ListAndMore { named: Vec<Quoted>, more: usize },

    // Rights
    Role { role: &'static str },
    Action { permission: &'static str },
    Denied { action: Box<Message>, roles: Box<Message> },
    DeniedOnNode { action: Box<Message>, roles: Box<Message>, node: Quoted },
    DeniedOnHiddenNode { action: Box<Message>, roles: Box<Message> },
    DeniedOnOrganization { roles: Box<Message> },
    DeniedAtRoot { roles: Box<Message> },
    DeniedAtScopeRoot { node: Quoted, roles: Box<Message> },
    DeniedOutsideScope,
    OperatorsOnly,
    NoGrant,
    SubjectBlank,
    SubjectUnlikely { subject: Quoted },
    LastAdmin,

    // What does not exist, or may not be seen
    NodeNotFound { id: Uuid },
    NodeKeyNotFound { key: Quoted },
    ExternalIdNotFound { key: Quoted },
    BufdirUnitIdNotFound { key: Quoted },
    SubtreeNotFound { key: Quoted },
    OrganizationNotFound { id: Uuid },
    SlugNotFound { slug: Quoted },
    GrantNotFound { id: Uuid },

    // Values
    NotAnId { text: Quoted },
    TextTooLong { text: Quoted, length: usize, limit: usize },
    ControlCharacter { text: Quoted, code: String },
    FieldBlank { field: &'static str },
    FieldNull { field: &'static str },
    OutOfRange { field: &'static str, number: i32, limit: i32 },
    NotASlug { slug: Quoted },
    SlugTaken { slug: Quoted },
    NotALocale { tag: Quoted },
    MetadataTooLarge { bytes: usize, limit: usize },
    MetadataTooDeep { limit: usize },
    MetadataHasNul,
    ReasonInvalid { limit: usize },
    NotAnIsoDate { text: Quoted },
    PeriodReversed { from: NaiveDate, to: NaiveDate },

    // The rules of a tree
    NameBlank,
    NotANodeType { word: Quoted, types: Vec<&'static str> },
    WrongDepth { node: Quoted, stored: i32, actual: usize },
    WrongPath { node: Quoted },
    SortOrderNegative { sort_order: i32 },
    ExternalIdLength { id: Quoted, length: usize, limit: usize },
    NotABufdirUnitId { id: Quoted },
    SecondRoot { node: Quoted, root: Quoted },
    ParentInOtherOrganization,
    OwnAncestor { node: Quoted },
    Detached { node: Quoted },
    HasChildren { node: Quoted, count: usize },
    HasActivities { node: Quoted },
    TooDeep { node: Quoted, depth: usize, limit: usize },
    ParentNotActive { node: Quoted, ancestor: Quoted },
    UnloggedChange { node: Quoted },

    // Changes
    IdTaken { id: Uuid },
    ExternalIdTaken { id: Quoted },
    ExternalIdTakenBy { id: Quoted, node: Quoted },
    BufdirUnitIdTaken { id: Quoted },
    BufdirUnitIdTakenBy { id: Quoted, node: Quoted },
    ChildListedTwice { id: Uuid, count: usize },
    NotAChild { id: Uuid, count: usize },
    ChildNotListed { id: Uuid, count: usize },
    NewParentMissing,
    VersionStale { node: Quoted, version: i32, expected: i32 },
    VersionOfNewNode { node: Quoted, expected: i32 },
    RevisionStale { revision: i32, expected: i32 },
    TooManyNodes { limit: usize },
    OutOfRevisions,
    DuplicateName { node: Quoted, parent: Quoted },
    GrantsDeleted { node: Quoted, subjects: Box<Message> },
    GrantsMoved { node: Quoted, subjects: Box<Message> },
    AccessLost { node: Quoted, subjects: Box<Message> },

    // Activities
    ActivityRepeated { id: Quoted, index: usize },
    ActivityIdTaken { id: Quoted },
    ActivityNodeAmbiguous { key: Quoted, node: Quoted, unit: Quoted },
    ActivityWithoutNode,
    ActivityOnArchivedNode { node: Quoted },
    DateLongAgo { date: NaiveDate, year: String },
    DateFarAhead { date: NaiveDate },

    // Cursors and the past
    CursorMalformed,
    CursorOfOtherOrganization,
    CursorStale,
    Resync { cause: Box<Message> },
    CursorOfOtherRights,
    GrantsChanged,
    BackupRestored,
    RevisionNotFound { number: i32, latest: i32 },
    BeforeOrganization,

    // Reading a file
    FileTooLarge { mib: usize },
    FileEmpty,
    FileBinary,
    FileInForm,
    TooManyRows { limit: usize },
    TooManyCells { columns: usize, cells: usize },
    EncodingBroken { encoding: &'static str },
    EncodingUnknown { guess: String },
    LineTooLong,
    Delimiter { character: String },
    DelimiterAmbiguous { first: Box<Message>, second: Box<Message> },
    QuoteNotClosed,
    RowTooWide { column: usize, text: Quoted, width: usize, delimiter: Box<Message> },
    RowCutOff { cells: usize, width: usize },
    JsonInvalid { cause: String },
    JsonCutOff { cause: String },
    JsonTooDeep,
    JsonNotARow { text: Quoted },
    JsonValueInvalid { key: Quoted, cause: String },
    JsonTooManyKeys { limit: usize },
    WorkbookOld,
    WorkbookDamaged { cause: String },
    WorkbookOverflow { cause: String },
    SheetNotFound { name: Quoted, sheets: Vec<Quoted> },
    SheetAmbiguous { sheets: Vec<Quoted> },
    FormulaFailed { header: Quoted, error: String },

    // Notes on how a file was read
    NoteEncoding { encoding: &'static str },
    NoteDelimiter { delimiter: Box<Message> },
    NoteJson,
    NoteSheet { name: Quoted },
    NoteHeaderLine { line: usize },
    NoteDayFirst { date: Quoted },
    NoteMonthFirst { date: Quoted },
    NoteFlat,
    NoteParents,
    NoteNested,
    NotePathOfIds,
    NotePathOfNames,
    NoteLevels,

    // Columns and cells
    InColumn { header: Quoted, problem: String },
    InCell { header: Quoted, text: Quoted, problem: String },
    ColumnChosenTwice { field: String },
    ColumnAmbiguous { first: Quoted, second: Quoted, field: String },
    ColumnMissing { field: String, headers: Vec<Quoted> },
    HeaderNotFound { header: Quoted, headers: Vec<Quoted> },
    HeaderRepeated { header: Quoted },
    NotAnInteger { text: Quoted },
    IntegerAmbiguous { text: Quoted },
    IntegerTooLarge { text: Quoted },
    NotADate { text: Quoted },
    DateDoesNotExist { text: Quoted },
    YearTooShort { text: Quoted },
    DateOrdersMixed { month_first: Quoted, day_first: Quoted },
    DateOrderUnknown { date: Quoted },
    NotAStatus { word: Quoted },
    MetadataNotJson { text: Quoted, cause: String },

    // Importing a tree
    TwoShapes,
    LevelsWithName,
    FileHasTooManyNodes { limit: usize },
    PathInvalid { path: Quoted, separator: Quoted },
    PathsDisagree { path: Quoted, line: usize, id: Quoted },
    LevelEmpty { level: usize, name: Quoted },
    IdRepeated { id: Quoted, line: usize },
    NameRepeated { name: Quoted, line: usize },
    TwoParents { first: Quoted, second: Quoted },
    ParentAmbiguous { name: Quoted },
    ParentUnknown { parent: Quoted, name: Quoted },
    SecondRootInFile { problem: Box<Message>, count: usize },
    WrongDepthInFile { stated: i32, actual: usize },
    SeveralNodesMatch { name: Quoted },
    SeveralRowsMatch { name: Quoted, line: usize },
    MetadataNotAnObject,
    IdsDerived,
    SimilarNames { first: Quoted, second: Quoted },
    DecimalIds { id: Quoted },

    // Options
    OptionUnknown { name: Quoted, known: Vec<&'static str> },
    OptionMissing { option: &'static str },
    OptionRepeated { option: &'static str },
    OptionInvalid { option: &'static str, reason: Box<Message> },
    NotAChoice { text: Quoted, choices: Vec<&'static str> },
    NotANodeField { text: Quoted, fields: Vec<&'static str> },
    NotAColumnChoice,
    NotAnEncoding,
    NotADelimiter,
    NotASeparator,
    NotARevision { text: Quoted },
    NotAPointInTime,

    // Tokens
    TokenMissing,
    TokenMalformed,
    TokenUntrusted,
    TokenExpired,
    TokenNotYetValid,
    TokenOfOtherIssuer,
    TokenForOtherAudience,
    TokenLacksClaim { claim: String },
    TokenSubjectInvalid,
    ProviderUnavailable,

    // GraphQL requests
    RequestNotAnObject,
    RequestInvalid { cause: String },
    ParameterNotAnObject { name: &'static str },
    ParameterNotJson { cause: String },
    OperationAmbiguous,
    OperationNotFound,
    VariablesInvalid { cause: String },
    NumberOutOfRange { literal: Quoted },
    ValueMismatch { path: String, expected: Box<Message>, given: Box<Message> },
    ValueKind { kind: String },
    ValueOfEnum { values: Vec<String> },
    InputFieldUnknown { path: String, name: Quoted, fields: Vec<String> },
    InputFieldMissing { path: String },
    InputNotOneOf { path: String, fields: Vec<String> },
    ExactlyOneArgument { names: Vec<&'static str> },
    ConditionNotBoolean,
    LevelsNegative,

    // Limits
    RequestTooLarge { mib: usize },
    QueryTooLong { kib: usize },
    QueryTooNested { limit: usize },
    QueryTooDeep { limit: usize },
    TooManySelections { limit: usize },
    ArgumentsTooLarge,
    NestedArgumentsTooLarge { field: String },
    TooManyVariables { limit: usize },
    VariablesTooDeep,
    ListTooLong { length: usize, limit: usize },
    TooManyValues { limit: usize },
    ResponseTooLarge { mib: usize },
    TooMuchWork,
    RateLimited { rate: u32 },
    TooManyOperations { limit: usize },

    // HTTP and WebSocket
    BodyTooSlow,
    BodyCutOff,
    MutationNeedsPost,
    ContentTypeNotJson,
    NotAcceptable,
    SubscriptionNeedsStream,
    SocketProtocolMissing,
    SocketMessageNotAnObject,
    SocketMessageType,
    SocketMessageId { limit: usize },
    SocketMessageBroken { mib: usize },
    SocketAuthorizationInvalid,
    SocketIdle,
    SocketTokenUnchecked,

    // Failures of the server
    ServerStopping,
    ServerBusyWithFiles,
    DatabaseUnavailable,
    DatabaseReadOnly,
    DatabaseDenied,
    DatabasePooler,
    DatabaseEncoding,
    WriteConflict,
    Internal { id: Uuid },
}

impl Message {
    pub fn verbatim(text: impl ToString) -> Self {
        Self::Verbatim { text: text.to_string() }
    }

    /// The alternatives as "A, B or C".
    pub fn any_of(mut alternatives: Vec<Self>) -> Self {
        let last = alternatives.pop().unwrap_or(Self::verbatim(""));
        if alternatives.is_empty() {
            return last;
        }
        Self::Alternatives { others: alternatives, last: last.into() }
    }
}
