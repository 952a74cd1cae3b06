-- PostGraphile's own filter knows only equality. PostgreSQL inlines these, so they use the indexes.
CREATE SCHEMA peer;

CREATE FUNCTION peer.nodes_between(low text, high text)
RETURNS SETOF organization_hierarchy_nodes LANGUAGE sql STABLE AS $$
  SELECT * FROM organization_hierarchy_nodes WHERE path >= low AND path < high
$$;

CREATE FUNCTION peer.nodes_among(ids uuid[])
RETURNS SETOF organization_hierarchy_nodes LANGUAGE sql STABLE AS $$
  SELECT * FROM organization_hierarchy_nodes WHERE id = ANY (ids)
$$;
