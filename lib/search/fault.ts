/** Ends one search or other task of a worker, with a message meant for the person who ran it. */
export function searchFault(message: string): Error {
  return Object.assign(new Error(message), { endsSearch: true });
}

export function isSearchFault(error: unknown): error is Error {
  return error instanceof Error && "endsSearch" in error;
}
