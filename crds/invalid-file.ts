/** A file that the user must mend. Each line of the message starts with `file:line:column` where that is known. */
export class InvalidFile extends Error {}
