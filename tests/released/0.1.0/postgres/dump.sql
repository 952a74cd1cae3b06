--
-- PostgreSQL database dump
--


-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: orgtree_announce(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.orgtree_announce() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    PERFORM pg_notify('orgtree', NEW.id || CASE
        WHEN NEW.written_outside THEN ''
        ELSE ' ' || NEW.revision || ' ' || NEW.revision_token
    END);
    RETURN NULL;
END $$;


--
-- Name: orgtree_mark_written_outside(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.orgtree_mark_written_outside() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    AS $$
    DECLARE
        organization uuid;
    BEGIN
        IF TG_OP = 'TRUNCATE' THEN
            UPDATE organizations SET written_outside = true;
            RETURN NULL;
        END IF;
        FOREACH organization IN ARRAY ARRAY[OLD.organization_id, NEW.organization_id] LOOP
            IF organization::text <> coalesce(current_setting('orgtree.marked', true), '') THEN
                UPDATE organizations SET written_outside = true WHERE id = organization;
                PERFORM set_config('orgtree.marked', organization::text, true);
            END IF;
        END LOOP;
        IF TG_OP = 'DELETE' THEN
            RETURN OLD;
        END IF;
        RETURN NEW;
    END $$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: activities; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.activities (
    organization_id uuid NOT NULL,
    source text NOT NULL COLLATE pg_catalog."C",
    external_id text NOT NULL COLLATE pg_catalog."C",
    node_id uuid NOT NULL,
    kind text NOT NULL COLLATE pg_catalog."C",
    occurred_on date NOT NULL,
    count integer DEFAULT 1 NOT NULL,
    participants integer DEFAULT 0 NOT NULL,
    minutes integer DEFAULT 0 NOT NULL,
    CONSTRAINT activities_count_check CHECK (((count >= 0) AND (count <= 1000000))),
    CONSTRAINT activities_minutes_check CHECK (((minutes >= 0) AND (minutes <= 1000000))),
    CONSTRAINT activities_occurred_on_check CHECK (((occurred_on >= '0001-01-01'::date) AND (occurred_on <= '9999-12-31'::date))),
    CONSTRAINT activities_participants_check CHECK (((participants >= 0) AND (participants <= 1000000)))
);


--
-- Name: grants; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.grants (
    id uuid NOT NULL,
    organization_id uuid NOT NULL,
    user_id uuid NOT NULL,
    role text NOT NULL,
    node_id uuid,
    CONSTRAINT grants_role_check CHECK ((role = ANY (ARRAY['org_admin'::text, 'coordinator'::text, 'peer_mentor'::text, 'integration'::text])))
);


--
-- Name: node_events; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.node_events (
    organization_id uuid NOT NULL,
    revision integer NOT NULL,
    ordinal integer NOT NULL,
    node_id uuid NOT NULL,
    kind text NOT NULL,
    bytes integer NOT NULL,
    state_before text,
    state_after text
);


--
-- Name: organization_hierarchy_nodes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.organization_hierarchy_nodes (
    id uuid NOT NULL,
    organization_id uuid NOT NULL,
    parent_node_id uuid,
    node_type text NOT NULL,
    name text NOT NULL,
    display_name text,
    external_id text,
    bufdir_unit_id text,
    path text NOT NULL COLLATE pg_catalog."C",
    depth integer NOT NULL,
    sort_order integer DEFAULT 0 NOT NULL,
    status text DEFAULT 'active'::text NOT NULL,
    metadata json,
    created_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    updated_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    created_by uuid,
    version integer DEFAULT 1 NOT NULL,
    CONSTRAINT depth_limit CHECK (((depth >= 0) AND (depth <= 4))),
    CONSTRAINT node_type_valid_enum CHECK ((node_type = ANY (ARRAY['federation'::text, 'national_association'::text, 'region'::text, 'district'::text, 'local_chapter'::text, 'group'::text]))),
    CONSTRAINT organization_hierarchy_nodes_created_at_check CHECK (((created_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (created_at <= '9999-12-30 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT organization_hierarchy_nodes_updated_at_check CHECK (((updated_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (updated_at <= '9999-12-30 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT status_valid_enum CHECK ((status = ANY (ARRAY['active'::text, 'inactive'::text, 'archived'::text])))
);


--
-- Name: organizations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.organizations (
    id uuid NOT NULL,
    slug text NOT NULL,
    name text NOT NULL,
    locale text DEFAULT 'nb'::text NOT NULL,
    revision integer DEFAULT 0 NOT NULL,
    revision_token bigint DEFAULT 0 NOT NULL,
    written_outside boolean DEFAULT false NOT NULL,
    created_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    CONSTRAINT organizations_created_at_check CHECK (((created_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (created_at <= '9999-12-30 00:00:00+00'::timestamp with time zone)))
);


--
-- Name: orgtree_migrations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.orgtree_migrations (
    version character varying NOT NULL,
    applied_at bigint NOT NULL
);


--
-- Name: revisions; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.revisions (
    organization_id uuid NOT NULL,
    revision integer NOT NULL,
    token bigint NOT NULL,
    occurred_at timestamp with time zone NOT NULL,
    actor_id uuid,
    reason text,
    name text NOT NULL,
    locale text NOT NULL,
    CONSTRAINT revisions_occurred_at_check CHECK (((occurred_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (occurred_at <= '9999-12-30 00:00:00+00'::timestamp with time zone)))
);


--
-- Name: users; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.users (
    id uuid NOT NULL,
    subject text NOT NULL,
    name text,
    email text
);


--
-- Data for Name: activities; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.activities (organization_id, source, external_id, node_id, kind, occurred_on, count, participants, minutes) FROM stdin;
fb3def02-e107-4e04-884f-75b04f8530d8	crm	a0	00000000-0000-4000-8000-000000000001	kurs	2025-02-01	1	30	360
fb3def02-e107-4e04-884f-75b04f8530d8	crm	a1	00000000-0000-4000-8000-000000000005	hjemmebesøk	2025-01-01	2	4	90
fb3def02-e107-4e04-884f-75b04f8530d8	crm	a2	00000000-0000-4000-8000-000000000005	kurs	2025-12-31	1	12	180
fb3def02-e107-4e04-884f-75b04f8530d8	crm	a3	00000000-0000-4000-8000-000000000006	hjemmebesøk	2025-06-15	3	6	120
fb3def02-e107-4e04-884f-75b04f8530d8	crm	a4	00000000-0000-4000-8000-000000000007	tur	2025-08-09	1	9	240
fb3def02-e107-4e04-884f-75b04f8530d8	crm	a5	00000000-0000-4000-8000-000000000008	tur	2025-05-17	5	50	600
fb3def02-e107-4e04-884f-75b04f8530d8	crm	a6	00000000-0000-4000-8000-000000000008	tur	2024-12-31	7	70	700
\.


--
-- Data for Name: grants; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.grants (id, organization_id, user_id, role, node_id) FROM stdin;
57d88762-3c45-4d2b-beff-729221487991	fb3def02-e107-4e04-884f-75b04f8530d8	06e0192c-4adf-41d6-b4c2-40fc184a31d5	org_admin	\N
98723f85-6028-4634-8b55-25604cad737c	fb3def02-e107-4e04-884f-75b04f8530d8	fef6a985-08f4-48ce-a701-5069a76a95c3	org_admin	00000000-0000-4000-8000-000000000002
15575542-0c50-4ee7-b6fa-f57f37000108	fb3def02-e107-4e04-884f-75b04f8530d8	d44582eb-2f43-45dc-b6d4-eff83c3200ff	integration	\N
acd91e08-77e1-4b51-a35a-913cdb457498	fb3def02-e107-4e04-884f-75b04f8530d8	fb595a41-4da4-4660-9b10-7fe36d3454e3	integration	00000000-0000-4000-8000-000000000003
e923891f-8c12-4be0-b63f-ec14ac161f4e	fb3def02-e107-4e04-884f-75b04f8530d8	f26cf0a0-4608-4865-9023-22656dd39745	coordinator	00000000-0000-4000-8000-000000000002
6a479158-d0b7-426a-9aea-5cc148dfa015	fb3def02-e107-4e04-884f-75b04f8530d8	8a713170-76be-402b-a142-898aa095557b	peer_mentor	00000000-0000-4000-8000-000000000004
\.


--
-- Data for Name: node_events; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.node_events (organization_id, revision, ordinal, node_id, kind, bytes, state_before, state_after) FROM stdin;
fb3def02-e107-4e04-884f-75b04f8530d8	1	0	00000000-0000-4000-8000-000000000001	created	435	\N	{"parent_node_id":null,"node_type":"federation","name":"Fjellforbundet","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/","depth":0,"sort_order":0,"status":"active","metadata":"{\\"email\\":\\"post@example.org\\"}","version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	1	1	00000000-0000-4000-8000-000000000002	created	463	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000001","node_type":"region","name":"Øst","display_name":null,"external_id":"R1","bufdir_unit_id":"B-1","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/","depth":1,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	1	2	00000000-0000-4000-8000-000000000003	created	477	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000001","node_type":"national_association","name":"Vest","display_name":null,"external_id":"R2","bufdir_unit_id":"B-2","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/","depth":1,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	1	3	00000000-0000-4000-8000-000000000004	created	508	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"district","name":"Oslo","display_name":"Oslo by","external_id":"0301","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000004/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	1	4	00000000-0000-4000-8000-000000000006	created	508	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Ås","display_name":null,"external_id":"3218","bufdir_unit_id":"B-3","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000006/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	1	5	00000000-0000-4000-8000-000000000007	created	510	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Moss","display_name":null,"external_id":"3103","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000007/","depth":2,"sort_order":0,"status":"inactive","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	1	6	00000000-0000-4000-8000-000000000008	created	523	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"local_chapter","name":"Bergen","display_name":"=Bergen; \\"by\\"","external_id":"4601","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000008/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	1	7	00000000-0000-4000-8000-000000000009	created	506	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"local_chapter","name":"Voss","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000009/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	1	8	00000000-0000-4000-8000-000000000010	created	509	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Nedlagt","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000010/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	1	9	00000000-0000-4000-8000-000000000005	created	568	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000004","node_type":"group","name":"Sagene","display_name":null,"external_id":"G1","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000005/","depth":3,"sort_order":0,"status":"active","metadata":"{\\"dager\\":[\\"mandag\\",2.5,null]}","version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	8	0	00000000-0000-4000-8000-000000000004	moved	1016	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"district","name":"Oslo","display_name":"Oslo by","external_id":"0301","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000004/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"district","name":"Oslo","display_name":"Oslo by","external_id":"0301","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":2,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:58.106999Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	8	1	00000000-0000-4000-8000-000000000005	path_changed	1136	{"parent_node_id":"00000000-0000-4000-8000-000000000004","node_type":"group","name":"Sagene","display_name":null,"external_id":"G1","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000005/","depth":3,"sort_order":0,"status":"active","metadata":"{\\"dager\\":[\\"mandag\\",2.5,null]}","version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000004","node_type":"group","name":"Sagene","display_name":null,"external_id":"G1","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000005/","depth":3,"sort_order":0,"status":"active","metadata":"{\\"dager\\":[\\"mandag\\",2.5,null]}","version":2,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:58.106999Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	9	0	00000000-0000-4000-8000-000000000007	moved	1057	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Moss","display_name":null,"external_id":"3103","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000007/","depth":2,"sort_order":0,"status":"inactive","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000004","node_type":"local_chapter","name":"Moss","display_name":null,"external_id":"3103","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000007/","depth":3,"sort_order":2,"status":"inactive","metadata":null,"version":2,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:58.136171Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	10	0	00000000-0000-4000-8000-000000000010	deleted	509	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Nedlagt","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000010/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}	\N
fb3def02-e107-4e04-884f-75b04f8530d8	11	0	00000000-0000-4000-8000-000000000003	updated	954	{"parent_node_id":"00000000-0000-4000-8000-000000000001","node_type":"national_association","name":"Vest","display_name":null,"external_id":"R2","bufdir_unit_id":"B-2","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/","depth":1,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000001","node_type":"national_association","name":"Vest","display_name":null,"external_id":"R2","bufdir_unit_id":"B-2","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/","depth":1,"sort_order":1,"status":"active","metadata":null,"version":2,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:58.183085Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	11	1	00000000-0000-4000-8000-000000000009	updated	1014	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"local_chapter","name":"Voss","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000009/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"local_chapter","name":"Voss","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000009/","depth":2,"sort_order":0,"status":"archived","metadata":null,"version":2,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:58.183085Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	11	2	00000000-0000-4000-8000-000000000006	updated	1025	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Ås","display_name":null,"external_id":"3218","bufdir_unit_id":"B-3","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000006/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:57.946757Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Ås og omegn","display_name":null,"external_id":"3218","bufdir_unit_id":"B-3","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000006/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":2,"created_at":"2026-12-21T16:28:57.946757Z","updated_at":"2026-12-21T16:28:58.183085Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
fb3def02-e107-4e04-884f-75b04f8530d8	12	0	00000000-0000-4000-8000-000000000011	created	459	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Hamar","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000011/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2025-03-04T05:06:07Z","updated_at":"2025-03-04T05:06:07Z","created_by":null,"lineage":null}
a483100b-4d5f-478d-84f5-3acf8bd8d259	1	0	00000000-0000-4000-8000-000000000013	created	400	\N	{"parent_node_id":null,"node_type":"federation","name":"Kystlaget","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000013/","depth":0,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:58.599427Z","updated_at":"2026-12-21T16:28:58.599427Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
a483100b-4d5f-478d-84f5-3acf8bd8d259	1	1	00000000-0000-4000-8000-000000000014	created	463	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000013","node_type":"region","name":"Bodø","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000013/00000000-0000-4000-8000-000000000014/","depth":1,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-21T16:28:58.599427Z","updated_at":"2026-12-21T16:28:58.599427Z","created_by":"41e3c2d5-2111-41fd-8767-7d26c8da7aab","lineage":null}
\.


--
-- Data for Name: organization_hierarchy_nodes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.organization_hierarchy_nodes (id, organization_id, parent_node_id, node_type, name, display_name, external_id, bufdir_unit_id, path, depth, sort_order, status, metadata, created_at, updated_at, created_by, version) FROM stdin;
00000000-0000-4000-8000-000000000001	fb3def02-e107-4e04-884f-75b04f8530d8	\N	federation	Fjellforbundet	\N	\N	\N	/00000000-0000-4000-8000-000000000001/	0	0	active	{"email":"post@example.org"}	2026-12-21 16:28:57.946757+00	2026-12-21 16:28:57.946757+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	1
00000000-0000-4000-8000-000000000002	fb3def02-e107-4e04-884f-75b04f8530d8	00000000-0000-4000-8000-000000000001	region	Øst	\N	R1	B-1	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/	1	0	active	\N	2026-12-21 16:28:57.946757+00	2026-12-21 16:28:57.946757+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	1
00000000-0000-4000-8000-000000000008	fb3def02-e107-4e04-884f-75b04f8530d8	00000000-0000-4000-8000-000000000003	local_chapter	Bergen	=Bergen; "by"	4601	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000008/	2	0	active	\N	2026-12-21 16:28:57.946757+00	2026-12-21 16:28:57.946757+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	1
00000000-0000-4000-8000-000000000005	fb3def02-e107-4e04-884f-75b04f8530d8	00000000-0000-4000-8000-000000000004	group	Sagene	\N	G1	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000005/	3	0	active	{"dager":["mandag",2.5,null]}	2026-12-21 16:28:57.946757+00	2026-12-21 16:28:58.106999+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	2
00000000-0000-4000-8000-000000000004	fb3def02-e107-4e04-884f-75b04f8530d8	00000000-0000-4000-8000-000000000002	district	Oslo	Oslo by	0301	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/	2	0	active	\N	2026-12-21 16:28:57.946757+00	2026-12-21 16:28:58.106999+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	2
00000000-0000-4000-8000-000000000007	fb3def02-e107-4e04-884f-75b04f8530d8	00000000-0000-4000-8000-000000000004	local_chapter	Moss	\N	3103	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000007/	3	2	inactive	\N	2026-12-21 16:28:57.946757+00	2026-12-21 16:28:58.136171+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	2
00000000-0000-4000-8000-000000000003	fb3def02-e107-4e04-884f-75b04f8530d8	00000000-0000-4000-8000-000000000001	national_association	Vest	\N	R2	B-2	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/	1	1	active	\N	2026-12-21 16:28:57.946757+00	2026-12-21 16:28:58.183085+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	2
00000000-0000-4000-8000-000000000006	fb3def02-e107-4e04-884f-75b04f8530d8	00000000-0000-4000-8000-000000000002	local_chapter	Ås og omegn	\N	3218	B-3	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000006/	2	0	active	\N	2026-12-21 16:28:57.946757+00	2026-12-21 16:28:58.183085+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	2
00000000-0000-4000-8000-000000000009	fb3def02-e107-4e04-884f-75b04f8530d8	00000000-0000-4000-8000-000000000003	local_chapter	Voss	\N	\N	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000009/	2	0	archived	\N	2026-12-21 16:28:57.946757+00	2026-12-21 16:28:58.183085+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	2
00000000-0000-4000-8000-000000000011	fb3def02-e107-4e04-884f-75b04f8530d8	00000000-0000-4000-8000-000000000002	local_chapter	Hamar	\N	\N	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000011/	2	0	active	\N	2025-03-04 05:06:07+00	2025-03-04 05:06:07+00	\N	1
00000000-0000-4000-8000-000000000013	a483100b-4d5f-478d-84f5-3acf8bd8d259	\N	federation	Kystlaget	\N	\N	\N	/00000000-0000-4000-8000-000000000013/	0	0	active	\N	2026-12-21 16:28:58.599427+00	2026-12-21 16:28:58.599427+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	1
00000000-0000-4000-8000-000000000014	a483100b-4d5f-478d-84f5-3acf8bd8d259	00000000-0000-4000-8000-000000000013	region	Bodø	\N	\N	\N	/00000000-0000-4000-8000-000000000013/00000000-0000-4000-8000-000000000014/	1	0	active	\N	2026-12-21 16:28:58.599427+00	2026-12-21 16:28:58.599427+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	1
00000000-0000-4000-8000-000000000015	a483100b-4d5f-478d-84f5-3acf8bd8d259	00000000-0000-4000-8000-000000000014	local_chapter	Narvik	\N	\N	\N	/00000000-0000-4000-8000-000000000013/00000000-0000-4000-8000-000000000014/00000000-0000-4000-8000-000000000015/	1	0	active	\N	2025-03-04 05:06:07+00	2025-03-04 05:06:07+00	\N	1
\.


--
-- Data for Name: organizations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.organizations (id, slug, name, locale, revision, revision_token, written_outside, created_at) FROM stdin;
fb3def02-e107-4e04-884f-75b04f8530d8	fjell	Fjellforbundet	nb	13	5349536871754651575	f	2026-12-21 16:28:57.908462+00
a483100b-4d5f-478d-84f5-3acf8bd8d259	kyst	Kystlaget	nb	1	2559875613624678861	t	2026-12-21 16:28:58.568467+00
\.


--
-- Data for Name: orgtree_migrations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.orgtree_migrations (version, applied_at) FROM stdin;
m0001_trees	1797870537
m0002_outside_writes	1797870537
m0003_events	1797870537
m0004_activities	1797870537
\.


--
-- Data for Name: revisions; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.revisions (organization_id, revision, token, occurred_at, actor_id, reason, name, locale) FROM stdin;
fb3def02-e107-4e04-884f-75b04f8530d8	0	0	2026-12-21 16:28:57.908462+00	\N	\N	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	1	8195844993059321786	2026-12-21 16:28:57.946757+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	The first tree	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	2	7934344006926387123	2026-12-21 16:28:57.985516+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	\N	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	3	-8491589562973662490	2026-12-21 16:28:58.005446+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	\N	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	4	-1154146058600480553	2026-12-21 16:28:58.029528+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	\N	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	5	7411156611771519161	2026-12-21 16:28:58.044403+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	\N	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	6	5328861798605443135	2026-12-21 16:28:58.058658+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	\N	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	7	-3153402587428018696	2026-12-21 16:28:58.082729+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	\N	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	8	6214712917486814452	2026-12-21 16:28:58.106999+00	06e0192c-4adf-41d6-b4c2-40fc184a31d5	Årsmøtets vedtak	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	9	-2117297293859610638	2026-12-21 16:28:58.136171+00	fef6a985-08f4-48ce-a701-5069a76a95c3	\N	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	10	541580479520933034	2026-12-21 16:28:58.162064+00	fef6a985-08f4-48ce-a701-5069a76a95c3	\N	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	11	-2379273281534695007	2026-12-21 16:28:58.183085+00	06e0192c-4adf-41d6-b4c2-40fc184a31d5	\N	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	12	6125788967092551770	2026-12-21 16:28:58.260774+00	\N	\N	Fjell	nb
fb3def02-e107-4e04-884f-75b04f8530d8	13	5349536871754651575	2026-12-21 16:28:58.274375+00	06e0192c-4adf-41d6-b4c2-40fc184a31d5	\N	Fjellforbundet	nb
a483100b-4d5f-478d-84f5-3acf8bd8d259	0	0	2026-12-21 16:28:58.568467+00	\N	\N	Kystlaget	nb
a483100b-4d5f-478d-84f5-3acf8bd8d259	1	2559875613624678861	2026-12-21 16:28:58.599427+00	41e3c2d5-2111-41fd-8767-7d26c8da7aab	\N	Kystlaget	nb
\.


--
-- Data for Name: users; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.users (id, subject, name, email) FROM stdin;
41e3c2d5-2111-41fd-8767-7d26c8da7aab	operator	Test operator	operator@example.org
fb595a41-4da4-4660-9b10-7fe36d3454e3	west-integration	\N	\N
f26cf0a0-4608-4865-9023-22656dd39745	coordinator	\N	\N
8a713170-76be-402b-a142-898aa095557b	peer-mentor	\N	\N
06e0192c-4adf-41d6-b4c2-40fc184a31d5	admin	Test admin	admin@example.org
fef6a985-08f4-48ce-a701-5069a76a95c3	east-admin	Test east-admin	east-admin@example.org
d44582eb-2f43-45dc-b6d4-eff83c3200ff	integration	Test integration	integration@example.org
\.


--
-- Name: activities activities_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.activities
    ADD CONSTRAINT activities_pkey PRIMARY KEY (organization_id, source, external_id);


--
-- Name: grants grants_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.grants
    ADD CONSTRAINT grants_pkey PRIMARY KEY (id);


--
-- Name: node_events node_events_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.node_events
    ADD CONSTRAINT node_events_pkey PRIMARY KEY (organization_id, revision, ordinal);


--
-- Name: organization_hierarchy_nodes organization_hierarchy_nodes_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.organization_hierarchy_nodes
    ADD CONSTRAINT organization_hierarchy_nodes_pkey PRIMARY KEY (id);


--
-- Name: organizations organizations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.organizations
    ADD CONSTRAINT organizations_pkey PRIMARY KEY (id);


--
-- Name: organizations organizations_slug_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.organizations
    ADD CONSTRAINT organizations_slug_key UNIQUE (slug);


--
-- Name: orgtree_migrations orgtree_migrations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_migrations
    ADD CONSTRAINT orgtree_migrations_pkey PRIMARY KEY (version);


--
-- Name: revisions revisions_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.revisions
    ADD CONSTRAINT revisions_pkey PRIMARY KEY (organization_id, revision);


--
-- Name: organization_hierarchy_nodes uq_ohn_id_organization; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.organization_hierarchy_nodes
    ADD CONSTRAINT uq_ohn_id_organization UNIQUE (id, organization_id);


--
-- Name: users users_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);


--
-- Name: users users_subject_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_subject_key UNIQUE (subject);


--
-- Name: idx_activities_sums; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_activities_sums ON public.activities USING btree (organization_id, node_id, kind, occurred_on, count, participants, minutes);


--
-- Name: idx_grants_node_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_grants_node_id ON public.grants USING btree (node_id);


--
-- Name: idx_grants_organization_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_grants_organization_id ON public.grants USING btree (organization_id);


--
-- Name: idx_grants_user_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_grants_user_id ON public.grants USING btree (user_id);


--
-- Name: idx_ohn_bufdir_unit_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_ohn_bufdir_unit_id ON public.organization_hierarchy_nodes USING btree (bufdir_unit_id);


--
-- Name: idx_ohn_organization_depth; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_ohn_organization_depth ON public.organization_hierarchy_nodes USING btree (organization_id, depth);


--
-- Name: idx_ohn_organization_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_ohn_organization_id ON public.organization_hierarchy_nodes USING btree (organization_id);


--
-- Name: idx_ohn_organization_status; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_ohn_organization_status ON public.organization_hierarchy_nodes USING btree (organization_id, status);


--
-- Name: idx_ohn_parent_node_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_ohn_parent_node_id ON public.organization_hierarchy_nodes USING btree (parent_node_id);


--
-- Name: idx_ohn_path; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX idx_ohn_path ON public.organization_hierarchy_nodes USING btree (path);


--
-- Name: uq_node_events_node; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX uq_node_events_node ON public.node_events USING btree (node_id, organization_id, revision);


--
-- Name: uq_ohn_bufdir_unit_id; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX uq_ohn_bufdir_unit_id ON public.organization_hierarchy_nodes USING btree (organization_id, bufdir_unit_id) WHERE (bufdir_unit_id IS NOT NULL);


--
-- Name: uq_ohn_external_id; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX uq_ohn_external_id ON public.organization_hierarchy_nodes USING btree (organization_id, external_id) WHERE (external_id IS NOT NULL);


--
-- Name: uq_ohn_root; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX uq_ohn_root ON public.organization_hierarchy_nodes USING btree (organization_id) WHERE (parent_node_id IS NULL);


--
-- Name: organizations announce; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER announce AFTER UPDATE ON public.organizations FOR EACH ROW EXECUTE FUNCTION public.orgtree_announce();


--
-- Name: grants truncated_outside; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER truncated_outside BEFORE TRUNCATE ON public.grants FOR EACH STATEMENT EXECUTE FUNCTION public.orgtree_mark_written_outside();


--
-- Name: organization_hierarchy_nodes truncated_outside; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER truncated_outside BEFORE TRUNCATE ON public.organization_hierarchy_nodes FOR EACH STATEMENT EXECUTE FUNCTION public.orgtree_mark_written_outside();


--
-- Name: grants written_outside; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER written_outside BEFORE INSERT OR DELETE OR UPDATE ON public.grants FOR EACH ROW WHEN ((current_setting('orgtree.write_path'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION public.orgtree_mark_written_outside();


--
-- Name: organization_hierarchy_nodes written_outside; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER written_outside BEFORE INSERT OR DELETE OR UPDATE ON public.organization_hierarchy_nodes FOR EACH ROW WHEN ((current_setting('orgtree.write_path'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION public.orgtree_mark_written_outside();


--
-- Name: grants grants_node_id_organization_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.grants
    ADD CONSTRAINT grants_node_id_organization_id_fkey FOREIGN KEY (node_id, organization_id) REFERENCES public.organization_hierarchy_nodes(id, organization_id) ON DELETE CASCADE;


--
-- Name: grants grants_organization_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.grants
    ADD CONSTRAINT grants_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id);


--
-- Name: grants grants_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.grants
    ADD CONSTRAINT grants_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id);


--
-- Name: organization_hierarchy_nodes no_cross_organization_parent; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.organization_hierarchy_nodes
    ADD CONSTRAINT no_cross_organization_parent FOREIGN KEY (parent_node_id, organization_id) REFERENCES public.organization_hierarchy_nodes(id, organization_id) DEFERRABLE INITIALLY DEFERRED;


--
-- Name: activities node_has_activities; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.activities
    ADD CONSTRAINT node_has_activities FOREIGN KEY (node_id, organization_id) REFERENCES public.organization_hierarchy_nodes(id, organization_id);


--
-- Name: organization_hierarchy_nodes organization_hierarchy_nodes_created_by_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.organization_hierarchy_nodes
    ADD CONSTRAINT organization_hierarchy_nodes_created_by_fkey FOREIGN KEY (created_by) REFERENCES public.users(id);


--
-- Name: organization_hierarchy_nodes organization_hierarchy_nodes_organization_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.organization_hierarchy_nodes
    ADD CONSTRAINT organization_hierarchy_nodes_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id);


--
-- Name: revisions revisions_actor_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.revisions
    ADD CONSTRAINT revisions_actor_id_fkey FOREIGN KEY (actor_id) REFERENCES public.users(id);


--
-- Name: revisions revisions_organization_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.revisions
    ADD CONSTRAINT revisions_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id);


--
-- PostgreSQL database dump complete
--


