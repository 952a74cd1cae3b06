// Reads a connection to its end.

/**
 * @template Item
 * @param {(after: string | null) => Promise<{ nodes: Item[], pageInfo: { hasNextPage: boolean,
 *   endCursor: string | null } } | null | undefined>} fetchPage
 */
export async function fetchAllPages(fetchPage) {
  let page = await fetchPage(null);
  let items = page?.nodes ?? [];
  while (page?.pageInfo.hasNextPage) {
    page = await fetchPage(page.pageInfo.endCursor);
    items = items.concat(page?.nodes ?? []);
  }
  return items;
}
