// The shapes of what Python sends, for the type checker. app/views.py and app/assets.py make them.

/**
 * @typedef {Record<string, string | boolean | null>} Settings By the option's name. Null unsets one.
 * @typedef {{id: string, name: string}} Upload
 * @typedef {{files: Record<string, Upload>, settings: Settings}} State
 * @typedef {{stage?: string, done?: number, total?: number}} Progress
 * @typedef {{label: string, settings: Settings}} Alternative
 * @typedef {{name: string, chosen: string | null, alternatives: Alternative[]}} Choice
 * @typedef {{title: string, letter: string | null, role: string, cells: string[], roles: Record<string, Alternative>}} Column
 * @typedef {{columns: Column[], rows: number, across: boolean, choices: Choice[], account: string[]}} Reading
 * @typedef {{label: string, value: string, detail: string}} Headline
 * @typedef {{titles: string[], rows: string[][], total?: string[] | null, subjects?: string[]}} Table
 * @typedef {(number | null)[]} Line
 */

/**
 * @typedef {object} Overview
 * @property {string} title
 * @property {string} extent
 * @property {string} unit
 * @property {number} horizon
 * @property {[id: string, kind: string, name: string][]} subjects
 * @property {string[]} reconciliation
 */

/**
 * @typedef {object} Chart Positions count the periods of the history, and then those of the forecast.
 * @property {string[]} labels
 * @property {boolean} dated
 * @property {string[]} firsts Each period's first day, as the ignore option takes it.
 * @property {string[]} lasts
 * @property {Line} actual
 * @property {Line} forecast
 * @property {Line} lower
 * @property {Line} upper
 * @property {Line} budget From the first position, or empty.
 * @property {Line} plan Beside the forecast, or empty.
 * @property {number} recent How much history to show at first.
 * @property {[number, number][]} ignored
 * @property {{from: number, to: number, text: string, doubt: boolean}[]} marks
 * @property {{from: number, values: Line}[]} past
 * @property {number | null} places
 * @property {boolean} percent
 * @property {string} chance
 */

/**
 * @typedef {object} Subject
 * @property {string} id
 * @property {Headline[]} headlines
 * @property {Headline | null} error
 * @property {string[]} outlook
 * @property {string[]} doubts
 * @property {string[]} notes
 * @property {Chart} chart
 * @property {Table[]} tables
 * @property {string} lesson
 */

/**
 * @typedef {object} Start
 * @property {string} version
 * @property {number} mostBytes
 * @property {boolean} [inBrowser] Whether Python runs in the browser, and not on a server.
 * @property {[file: string, title: string][]} [workbooks]
 * @property {{file: string, title: string, about: string, credit: string, settings: Settings}[]} examples
 * @property {{host: string, action: string, name: string, problem: string} | null} [sheet]
 */

/**
 * @typedef {object} Transport What carries the calls to Python.
 * @property {(id: string, content: Blob, signal: AbortSignal) => Promise<void>} keep
 * @property {(name: string, request: object, tell: (progress: Progress) => void, signal: AbortSignal) => Promise<any>} call
 */

export {};
