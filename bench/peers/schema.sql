-- What the generated servers need beside orgtree's tables.
CREATE SCHEMA peer;

-- PostGraphile's own filter knows only equality. PostgreSQL inlines these, so they use the indexes.
CREATE FUNCTION peer.nodes_between(low text, high text)
RETURNS SETOF organization_hierarchy_nodes LANGUAGE sql STABLE AS $$
  SELECT * FROM organization_hierarchy_nodes WHERE path >= low AND path < high
$$;

CREATE FUNCTION peer.nodes_among(ids uuid[])
RETURNS SETOF organization_hierarchy_nodes LANGUAGE sql STABLE AS $$
  SELECT * FROM organization_hierarchy_nodes WHERE id = ANY (ids)
$$;

-- Neither has a field that counts children in one statement.
CREATE VIEW peer.counted_nodes AS
SELECT id, organization_id, parent_node_id, name, node_type, depth,
  (SELECT count(*)::int FROM organization_hierarchy_nodes WHERE parent_node_id = node.id) AS child_count
FROM organization_hierarchy_nodes AS node;

COMMENT ON VIEW peer.counted_nodes IS E'@primaryKey id
@foreignKey (parent_node_id) references peer.counted_nodes (id)|@foreignSimpleFieldName children';

-- Seaography fetches every column of an entity, and takes one entity for each table or view.
CREATE VIEW peer.dated_nodes AS
SELECT id, organization_id, name, node_type, depth, updated_at::text FROM organization_hierarchy_nodes;

CREATE VIEW peer.linked_nodes AS
SELECT id, parent_node_id, name, node_type, depth, path FROM organization_hierarchy_nodes;

COMMENT ON VIEW peer.dated_nodes IS '@omit';
COMMENT ON VIEW peer.linked_nodes IS '@omit';
