// What the user has typed, chosen or opened on each page of an organization.
//
// A page is built again when the language changes or the user comes back to it, so its elements hold
// nothing that must last. What a link should share is in the address instead, and the set of changes
// is in `changes/change-set.js`.

/**
 * @import { Guess } from "./import/dry-run.js"
 * @import { Column } from "./import/mapping.js"
 * @import { SearchState } from "./nodes/search.js"
 * @import { EventFieldsFragment } from "#graphql"
 *
 * @typedef {object} Paging
 * @property {string} filter What the cursors belong to.
 * @property {string[]} cursors One for each page before the one that is shown.
 *
 * @typedef {object} PageState
 * @property {Record<string, import("./route.js").Params>} lastParams By page, for the header's links.
 * @property {TreeState} tree
 * @property {UnitsState} units
 * @property {RevisionsState} revisions
 * @property {ImportState} import
 * @property {ActivityState} activity
 * @property {AccessState} access
 * @property {{ name?: string, locale?: string, timeZone?: string }} settings Only what has been edited.
 *
 * @typedef {object} TreeState
 * @property {SearchState} search
 * @property {Set<string>} expandedIds
 * @property {Set<string>} openPanels
 * @property {string} [day] Typed into "As of the date", and not yet shown.
 * @property {{ from?: string, to?: string }} period Of the activity panel, if it has been edited.
 * @property {{ from?: string, to?: string }} affiliatePeriod The same, of the panel of affiliates.
 *
 * @typedef {object} UnitsState
 * @property {SearchState} branch
 * @property {SearchState} newParent
 * @property {Map<string, import("./changes/subject.js").Unit>} selected By id.
 * @property {Paging} paging
 *
 * @typedef {object} RevisionsState
 * @property {SearchState} branch
 * @property {Map<string, EventFieldsFragment[]>} shownEvents Of the revisions that the user has opened.
 * @property {Paging} paging
 *
 * @typedef {Record<"entryPaging" | "unitPaging" | "silentPaging" | "correctionPaging", Paging> & {
 *   branch: SearchState, import: ActivityImportState }} ActivityState
 *
 * @typedef {object} ActivityImportState
 * @property {File | null} file
 * @property {Record<"mode" | "source" | "date-order" | "sheet" | "encoding" | "delimiter" | "force", string>} options
 * @property {Column[] | null} correctedColumns Every column, once the user has corrected one.
 * @property {number} checkNumber Of the latest dry run.
 *
 * @typedef {object} AccessState
 * @property {SearchState} unit
 * @property {Paging} grantPaging
 * @property {Paging} logPaging
 * @property {{ person: string, keys: string, unit: SearchState }} erasure
 *
 * @typedef {object} ImportState
 * @property {File | null} file
 * @property {ReturnType<typeof createFileOptions>} options They are for one file only.
 * @property {string | null} chosenReading From `identifyReading`, once the user has chosen one.
 * @property {Column[] | null} correctedColumns Every column, once the user has corrected one.
 * @property {Map<string, string>} meanings By `FIELD:WORD`, what the user has said that it means.
 * @property {Guess | null} guess Null until the server has been asked.
 * @property {number} checkNumber Of the latest dry run.
 */

/** @returns {PageState} */
export function createPageState() {
  const search = () => ({ text: "", node: null });
  const paging = () => ({ filter: "", cursors: [] });
  return {
    lastParams: {},
    tree: {
      search: search(),
      expandedIds: new Set(),
      openPanels: new Set(["chart", "affiliates"]),
      period: {},
      affiliatePeriod: {},
    },
    units: { branch: search(), newParent: search(), selected: new Map(), paging: paging() },
    revisions: { branch: search(), shownEvents: new Map(), paging: paging() },
    import: {
      file: null,
      options: createFileOptions(),
      chosenReading: null,
      correctedColumns: null,
      meanings: new Map(),
      guess: null,
      checkNumber: 0,
    },
    activity: {
      branch: search(),
      entryPaging: paging(),
      unitPaging: paging(),
      silentPaging: paging(),
      correctionPaging: paging(),
      import: {
        file: null,
        options: {
          mode: "replace",
          source: "",
          "date-order": "",
          sheet: "",
          encoding: "",
          delimiter: "",
          force: "",
        },
        correctedColumns: null,
        checkNumber: 0,
      },
    },
    access: {
      unit: search(),
      grantPaging: paging(),
      logPaging: paging(),
      erasure: { person: "", keys: "", unit: search() },
    },
    settings: {},
  };
}

/** By the import's query parameter. An empty one is not sent. */
export function createFileOptions() {
  return {
    root: "",
    missing: "keep",
    sheet: "",
    encoding: "",
    delimiter: "",
    "path-separator": "",
    "no-header": "",
    force: "",
  };
}
