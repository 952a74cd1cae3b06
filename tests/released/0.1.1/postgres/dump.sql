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
-- Name: orgtree_audit_outside_write(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.orgtree_audit_outside_write() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $_$ BEGIN
            IF TG_TABLE_NAME = 'users' THEN EXECUTE format($sql$INSERT INTO %1$I.orgtree_audit_log (organization_id, occurred_at_us, id, action, cause,
            user_id, role, node_id, target_id, expires_at, detail)
        SELECT organization_id,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN (extract(epoch FROM changed.expires_at) * 1000000)::bigint ELSE greatest((extract(epoch FROM clock_timestamp()) * 1000000)::bigint, coalesce(max((SELECT max(occurred_at_us) FROM %1$I.orgtree_audit_log
        WHERE organization_id = changed.organization_id)) OVER (PARTITION BY organization_id) + 1, 0)) END,
            gen_random_uuid(),
            CASE WHEN key_hash IS NULL THEN 'grant_deleted' ELSE 'api_key_revoked' END,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN 'expiry' ELSE 'subject_changed' END,
            (SELECT id FROM %1$I.users WHERE id = changed.user_id),
            role, node_id, id, expires_at, CASE WHEN with_affiliates THEN '{"withAffiliates":true}' END
        FROM (SELECT * FROM %1$I.grants
        WHERE user_id = $1 AND coalesce(expires_at > clock_timestamp(), true)) AS changed
        WHERE true
            AND EXISTS (SELECT 1 FROM %1$I.organizations WHERE id = changed.organization_id)$sql$, TG_TABLE_SCHEMA) USING NEW.id; EXECUTE format($sql$INSERT INTO %1$I.orgtree_audit_log (organization_id, occurred_at_us, id, action, cause,
            user_id, role, node_id, target_id, expires_at, detail)
        SELECT organization_id,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN (extract(epoch FROM changed.expires_at) * 1000000)::bigint ELSE greatest((extract(epoch FROM clock_timestamp()) * 1000000)::bigint, coalesce(max((SELECT max(occurred_at_us) FROM %1$I.orgtree_audit_log
        WHERE organization_id = changed.organization_id)) OVER (PARTITION BY organization_id) + 1, 0)) END,
            gen_random_uuid(),
            CASE WHEN key_hash IS NULL THEN 'grant_created' ELSE 'api_key_created' END,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN 'expiry' ELSE 'subject_changed' END,
            (SELECT id FROM %1$I.users WHERE id = changed.user_id),
            role, node_id, id, expires_at, CASE WHEN with_affiliates THEN '{"withAffiliates":true}' END
        FROM (SELECT * FROM %1$I.grants
        WHERE user_id = $1 AND coalesce(expires_at > clock_timestamp(), true)) AS changed
        WHERE NOT coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false)
            AND EXISTS (SELECT 1 FROM %1$I.organizations WHERE id = changed.organization_id)$sql$, TG_TABLE_SCHEMA) USING NEW.id;
            ELSIF TG_OP = 'INSERT' THEN EXECUTE format($sql$INSERT INTO %1$I.orgtree_audit_log (organization_id, occurred_at_us, id, action, cause,
            user_id, role, node_id, target_id, expires_at, detail)
        SELECT organization_id,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN (extract(epoch FROM changed.expires_at) * 1000000)::bigint ELSE greatest((extract(epoch FROM clock_timestamp()) * 1000000)::bigint, coalesce(max((SELECT max(occurred_at_us) FROM %1$I.orgtree_audit_log
        WHERE organization_id = changed.organization_id)) OVER (PARTITION BY organization_id) + 1, 0)) END,
            gen_random_uuid(),
            CASE WHEN key_hash IS NULL THEN 'grant_created' ELSE 'api_key_created' END,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN 'expiry' ELSE 'sql' END,
            (SELECT id FROM %1$I.users WHERE id = changed.user_id),
            role, node_id, id, expires_at, CASE WHEN with_affiliates THEN '{"withAffiliates":true}' END
        FROM (SELECT * FROM new_rows) AS changed
        WHERE NOT coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false)
            AND EXISTS (SELECT 1 FROM %1$I.organizations WHERE id = changed.organization_id)$sql$, TG_TABLE_SCHEMA) USING NEW.id;
            ELSIF TG_OP = 'UPDATE' THEN EXECUTE format($sql$INSERT INTO %1$I.orgtree_audit_log (organization_id, occurred_at_us, id, action, cause,
            user_id, role, node_id, target_id, expires_at, detail)
        SELECT organization_id,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN (extract(epoch FROM changed.expires_at) * 1000000)::bigint ELSE greatest((extract(epoch FROM clock_timestamp()) * 1000000)::bigint, coalesce(max((SELECT max(occurred_at_us) FROM %1$I.orgtree_audit_log
        WHERE organization_id = changed.organization_id)) OVER (PARTITION BY organization_id) + 1, 0)) END,
            gen_random_uuid(),
            CASE WHEN key_hash IS NULL THEN 'grant_deleted' ELSE 'api_key_revoked' END,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN 'expiry' ELSE 'sql' END,
            (SELECT id FROM %1$I.users WHERE id = changed.user_id),
            role, node_id, id, expires_at, CASE WHEN with_affiliates THEN '{"withAffiliates":true}' END
        FROM (SELECT id, organization_id, user_id, role, node_id, history_from, expires_at, key_hash, with_affiliates FROM old_rows EXCEPT SELECT id, organization_id, user_id, role, node_id, history_from, expires_at, key_hash, with_affiliates FROM new_rows) AS changed
        WHERE true
            AND EXISTS (SELECT 1 FROM %1$I.organizations WHERE id = changed.organization_id)$sql$, TG_TABLE_SCHEMA) USING NEW.id; EXECUTE format($sql$INSERT INTO %1$I.orgtree_audit_log (organization_id, occurred_at_us, id, action, cause,
            user_id, role, node_id, target_id, expires_at, detail)
        SELECT organization_id,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN (extract(epoch FROM changed.expires_at) * 1000000)::bigint ELSE greatest((extract(epoch FROM clock_timestamp()) * 1000000)::bigint, coalesce(max((SELECT max(occurred_at_us) FROM %1$I.orgtree_audit_log
        WHERE organization_id = changed.organization_id)) OVER (PARTITION BY organization_id) + 1, 0)) END,
            gen_random_uuid(),
            CASE WHEN key_hash IS NULL THEN 'grant_created' ELSE 'api_key_created' END,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN 'expiry' ELSE 'sql' END,
            (SELECT id FROM %1$I.users WHERE id = changed.user_id),
            role, node_id, id, expires_at, CASE WHEN with_affiliates THEN '{"withAffiliates":true}' END
        FROM (SELECT id, organization_id, user_id, role, node_id, history_from, expires_at, key_hash, with_affiliates FROM new_rows EXCEPT SELECT id, organization_id, user_id, role, node_id, history_from, expires_at, key_hash, with_affiliates FROM old_rows) AS changed
        WHERE NOT coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false)
            AND EXISTS (SELECT 1 FROM %1$I.organizations WHERE id = changed.organization_id)$sql$, TG_TABLE_SCHEMA) USING NEW.id;
            ELSIF TG_OP = 'DELETE' THEN EXECUTE format($sql$INSERT INTO %1$I.orgtree_audit_log (organization_id, occurred_at_us, id, action, cause,
            user_id, role, node_id, target_id, expires_at, detail)
        SELECT organization_id,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN (extract(epoch FROM changed.expires_at) * 1000000)::bigint ELSE greatest((extract(epoch FROM clock_timestamp()) * 1000000)::bigint, coalesce(max((SELECT max(occurred_at_us) FROM %1$I.orgtree_audit_log
        WHERE organization_id = changed.organization_id)) OVER (PARTITION BY organization_id) + 1, 0)) END,
            gen_random_uuid(),
            CASE WHEN key_hash IS NULL THEN 'grant_deleted' ELSE 'api_key_revoked' END,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN 'expiry' ELSE 'sql' END,
            (SELECT id FROM %1$I.users WHERE id = changed.user_id),
            role, node_id, id, expires_at, CASE WHEN with_affiliates THEN '{"withAffiliates":true}' END
        FROM (SELECT * FROM old_rows) AS changed
        WHERE true
            AND EXISTS (SELECT 1 FROM %1$I.organizations WHERE id = changed.organization_id)$sql$, TG_TABLE_SCHEMA) USING NEW.id;
            ELSE EXECUTE format($sql$INSERT INTO %1$I.orgtree_audit_log (organization_id, occurred_at_us, id, action, cause,
            user_id, role, node_id, target_id, expires_at, detail)
        SELECT organization_id,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN (extract(epoch FROM changed.expires_at) * 1000000)::bigint ELSE greatest((extract(epoch FROM clock_timestamp()) * 1000000)::bigint, coalesce(max((SELECT max(occurred_at_us) FROM %1$I.orgtree_audit_log
        WHERE organization_id = changed.organization_id)) OVER (PARTITION BY organization_id) + 1, 0)) END,
            gen_random_uuid(),
            CASE WHEN key_hash IS NULL THEN 'grant_deleted' ELSE 'api_key_revoked' END,
            CASE WHEN coalesce((extract(epoch FROM changed.expires_at) * 1000000)::bigint <= (extract(epoch FROM clock_timestamp()) * 1000000)::bigint, false) THEN 'expiry' ELSE 'sql' END,
            (SELECT id FROM %1$I.users WHERE id = changed.user_id),
            role, node_id, id, expires_at, CASE WHEN with_affiliates THEN '{"withAffiliates":true}' END
        FROM (SELECT * FROM %1$I.grants) AS changed
        WHERE true
            AND EXISTS (SELECT 1 FROM %1$I.organizations WHERE id = changed.organization_id)$sql$, TG_TABLE_SCHEMA) USING NEW.id;
            END IF;
            RETURN NULL;
        END $_$;


--
-- Name: orgtree_clear_recorder(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.orgtree_clear_recorder() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN
                NEW.recorded_at_us = NULL;
                NEW.recorder_id = NULL;
                RETURN NEW;
            END $$;


--
-- Name: orgtree_mark_written_outside(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.orgtree_mark_written_outside() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
    DECLARE
        marked text := coalesce(current_setting('orgtree.marked', true), '');
        affected uuid[];
        organization uuid;
    BEGIN
        IF TG_OP = 'TRUNCATE' THEN
            EXECUTE format('UPDATE %I.organizations SET written_outside = true', TG_TABLE_SCHEMA);
            RETURN NULL;
        ELSIF TG_TABLE_NAME = 'users' THEN
            EXECUTE format('SELECT array_agg(DISTINCT organization_id) FROM %I.grants
                WHERE user_id IN ($1, $2)', TG_TABLE_SCHEMA) INTO affected USING OLD.id, NEW.id;
        ELSIF TG_TABLE_NAME = 'organizations' THEN
            -- The row may replace one that was marked, and its nodes may have come first.
            marked := set_config('orgtree.marked', replace(marked, NEW.id::text, ''), true);
            EXECUTE format('SELECT ARRAY[$1] FROM %I.organization_hierarchy_nodes
                WHERE organization_id = $1 LIMIT 1', TG_TABLE_SCHEMA) INTO affected USING NEW.id;
        ELSE
            affected := ARRAY[OLD.organization_id, NEW.organization_id];
        END IF;

        FOREACH organization IN ARRAY coalesce(affected, '{}') LOOP
            CONTINUE WHEN organization IS NULL OR strpos(marked, organization::text) > 0;
            FOR attempt IN 1..3 LOOP
                BEGIN
                    EXECUTE format('UPDATE %I.organizations SET written_outside = true
                        WHERE id = $1', TG_TABLE_SCHEMA) USING organization;
                    EXIT;
                EXCEPTION WHEN deadlock_detected THEN
                    IF attempt = 3 THEN
                        RAISE;
                    END IF;
                END;
            END LOOP;
            marked := set_config('orgtree.marked', marked || organization::text, true);
        END LOOP;
        IF TG_OP = 'DELETE' THEN
            RETURN OLD;
        END IF;
        RETURN NEW;
    END $_$;


--
-- Name: orgtree_wait_if_paused(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.orgtree_wait_if_paused() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
    BEGIN
        FOR attempt IN 1..3 LOOP
            BEGIN
                PERFORM pg_catalog.pg_advisory_xact_lock_shared(1869768564, 1);
                EXIT;
            EXCEPTION WHEN deadlock_detected THEN
                IF attempt = 3 THEN
                    RAISE;
                END IF;
            END;
        END LOOP;
        RETURN NULL;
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
    recorded_at_us bigint,
    recorder_id uuid,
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
    history_from integer DEFAULT 0 NOT NULL,
    expires_at timestamp with time zone,
    created_by uuid,
    key_hash text COLLATE pg_catalog."C",
    with_affiliates boolean DEFAULT false NOT NULL,
    CONSTRAINT grants_expires_at_check CHECK (((expires_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (expires_at <= '9999-12-30 00:00:00+00'::timestamp with time zone))),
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
    affiliation_id uuid,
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
    last_erasure integer DEFAULT 0 NOT NULL,
    time_zone text DEFAULT 'UTC'::text NOT NULL,
    CONSTRAINT organizations_created_at_check CHECK (((created_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (created_at <= '9999-12-30 00:00:00+00'::timestamp with time zone)))
);


--
-- Name: orgtree_activity_changes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.orgtree_activity_changes (
    organization_id uuid NOT NULL,
    occurred_at_us bigint NOT NULL,
    source text NOT NULL COLLATE pg_catalog."C",
    external_id text NOT NULL COLLATE pg_catalog."C",
    recorder_id uuid,
    old_node_id uuid NOT NULL,
    old_kind text NOT NULL,
    old_occurred_on date NOT NULL,
    old_count integer NOT NULL,
    old_participants integer NOT NULL,
    old_minutes integer NOT NULL,
    old_recorded_at_us bigint,
    old_recorder_id uuid,
    new_node_id uuid,
    new_kind text,
    new_occurred_on date,
    new_count integer,
    new_participants integer,
    new_minutes integer,
    CONSTRAINT orgtree_activity_changes_new_occurred_on_check CHECK (((new_occurred_on >= '0001-01-01'::date) AND (new_occurred_on <= '9999-12-31'::date))),
    CONSTRAINT orgtree_activity_changes_old_occurred_on_check CHECK (((old_occurred_on >= '0001-01-01'::date) AND (old_occurred_on <= '9999-12-31'::date)))
);


--
-- Name: orgtree_audit_log; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.orgtree_audit_log (
    organization_id uuid NOT NULL,
    occurred_at_us bigint NOT NULL,
    id uuid NOT NULL,
    action text NOT NULL,
    cause text,
    actor_id uuid,
    user_id uuid,
    role text,
    node_id uuid,
    target_id uuid,
    expires_at timestamp with time zone,
    detail text,
    revision integer,
    lineage text DEFAULT ''::text NOT NULL,
    CONSTRAINT orgtree_audit_log_expires_at_check CHECK (((expires_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (expires_at <= '9999-12-30 00:00:00+00'::timestamp with time zone)))
);


--
-- Name: orgtree_invitations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.orgtree_invitations (
    id uuid NOT NULL,
    organization_id uuid NOT NULL,
    secret_hash text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL,
    node_id uuid,
    note text,
    expires_at timestamp with time zone NOT NULL,
    created_by uuid NOT NULL,
    by_operator boolean NOT NULL,
    grant_id uuid,
    with_affiliates boolean DEFAULT false NOT NULL,
    CONSTRAINT orgtree_invitations_expires_at_check CHECK (((expires_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (expires_at <= '9999-12-30 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT orgtree_invitations_role_check CHECK ((role = ANY (ARRAY['org_admin'::text, 'coordinator'::text, 'peer_mentor'::text, 'integration'::text])))
);


--
-- Name: orgtree_migrations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.orgtree_migrations (
    version character varying NOT NULL,
    applied_at bigint NOT NULL
);


--
-- Name: orgtree_period_sums; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.orgtree_period_sums (
    period_id uuid NOT NULL,
    node_id uuid NOT NULL,
    kind text NOT NULL COLLATE pg_catalog."C",
    organization_id uuid NOT NULL,
    count bigint NOT NULL,
    participants bigint NOT NULL,
    minutes bigint NOT NULL
);


--
-- Name: orgtree_periods; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.orgtree_periods (
    id uuid NOT NULL,
    organization_id uuid NOT NULL,
    number integer NOT NULL,
    previous_number integer,
    first_day date NOT NULL,
    last_day date NOT NULL,
    revision integer NOT NULL,
    closed_at timestamp with time zone NOT NULL,
    closed_by uuid,
    reopened_at timestamp with time zone,
    reopened_by uuid,
    reopen_reason text,
    CONSTRAINT orgtree_periods_check CHECK ((first_day <= last_day)),
    CONSTRAINT orgtree_periods_closed_at_check CHECK (((closed_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (closed_at <= '9999-12-30 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT orgtree_periods_first_day_check CHECK (((first_day >= '0001-01-01'::date) AND (first_day <= '9999-12-31'::date))),
    CONSTRAINT orgtree_periods_last_day_check CHECK (((last_day >= '0001-01-01'::date) AND (last_day <= '9999-12-31'::date))),
    CONSTRAINT orgtree_periods_reopened_at_check CHECK (((reopened_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (reopened_at <= '9999-12-30 00:00:00+00'::timestamp with time zone)))
);


--
-- Name: orgtree_plans; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.orgtree_plans (
    id uuid NOT NULL,
    organization_id uuid NOT NULL,
    version integer NOT NULL,
    title text NOT NULL,
    status text NOT NULL,
    apply_at timestamp with time zone,
    created_at timestamp with time zone NOT NULL,
    saved_by uuid,
    saved_on integer NOT NULL,
    revision integer,
    bytes integer NOT NULL,
    changes json NOT NULL,
    footprint text NOT NULL,
    problems text NOT NULL,
    CONSTRAINT orgtree_plans_apply_at_check CHECK (((apply_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (apply_at <= '9999-12-30 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT orgtree_plans_created_at_check CHECK (((created_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (created_at <= '9999-12-30 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT orgtree_plans_status_check CHECK ((status = ANY (ARRAY['draft'::text, 'scheduled'::text, 'applied'::text, 'failed'::text])))
);


--
-- Name: orgtree_profiles; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.orgtree_profiles (
    user_id uuid NOT NULL,
    organization_id uuid NOT NULL,
    name text,
    email text,
    last_used_at timestamp with time zone,
    CONSTRAINT orgtree_profiles_last_used_at_check CHECK (((last_used_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (last_used_at <= '9999-12-30 00:00:00+00'::timestamp with time zone)))
);


--
-- Name: orgtree_recorders; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.orgtree_recorders (
    organization_id uuid NOT NULL,
    id uuid NOT NULL,
    user_id uuid NOT NULL
);


--
-- Name: orgtree_webhooks; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.orgtree_webhooks (
    id uuid NOT NULL,
    organization_id uuid NOT NULL,
    version bigint NOT NULL,
    enabled boolean NOT NULL,
    revision integer NOT NULL,
    revision_token bigint NOT NULL,
    ordinal integer NOT NULL,
    batch_size integer,
    claimed_until timestamp with time zone,
    retry_at timestamp with time zone,
    failures integer NOT NULL,
    failing_since timestamp with time zone,
    last_error text,
    last_delivered_at timestamp with time zone,
    cursor text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    created_by uuid,
    subtree uuid,
    kinds text,
    url text NOT NULL,
    secret text NOT NULL,
    old_secrets text NOT NULL,
    CONSTRAINT orgtree_webhooks_claimed_until_check CHECK (((claimed_until >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (claimed_until <= '9999-12-30 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT orgtree_webhooks_created_at_check CHECK (((created_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (created_at <= '9999-12-30 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT orgtree_webhooks_failing_since_check CHECK (((failing_since >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (failing_since <= '9999-12-30 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT orgtree_webhooks_last_delivered_at_check CHECK (((last_delivered_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (last_delivered_at <= '9999-12-30 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT orgtree_webhooks_retry_at_check CHECK (((retry_at >= '0001-01-02 00:00:00+00'::timestamp with time zone) AND (retry_at <= '9999-12-30 00:00:00+00'::timestamp with time zone)))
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
    changed_grants text,
    time_zone text DEFAULT 'UTC'::text NOT NULL,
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

COPY public.activities (organization_id, source, external_id, node_id, kind, occurred_on, count, participants, minutes, recorded_at_us, recorder_id) FROM stdin;
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	crm	a0	00000000-0000-4000-8000-000000000001	kurs	2025-02-01	1	30	360	1798713628150687	cc8118bd-dbaa-4121-ba3e-f33fe595ca05
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	crm	a1	00000000-0000-4000-8000-000000000005	hjemmebesøk	2025-01-01	2	4	90	1798713628150687	cc8118bd-dbaa-4121-ba3e-f33fe595ca05
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	crm	a2	00000000-0000-4000-8000-000000000005	kurs	2025-12-31	1	12	180	1798713628150687	cc8118bd-dbaa-4121-ba3e-f33fe595ca05
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	crm	a3	00000000-0000-4000-8000-000000000006	hjemmebesøk	2025-06-15	3	6	120	1798713628150687	cc8118bd-dbaa-4121-ba3e-f33fe595ca05
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	crm	a4	00000000-0000-4000-8000-000000000007	tur	2025-08-09	1	9	240	1798713628150687	cc8118bd-dbaa-4121-ba3e-f33fe595ca05
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	crm	a5	00000000-0000-4000-8000-000000000008	tur	2025-05-17	5	50	600	1798713628150687	cc8118bd-dbaa-4121-ba3e-f33fe595ca05
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	crm	a6	00000000-0000-4000-8000-000000000008	tur	2024-12-31	7	70	700	1798713628150687	cc8118bd-dbaa-4121-ba3e-f33fe595ca05
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	app	Mandal	00000000-0000-4000-a000-000000000006	tur	2025-06-01	2	0	0	1798713628692655	19c170f8-90ef-4d72-860a-86f067b53bdf
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	app	Alta	00000000-0000-4000-a000-000000000004	tur	2025-06-01	4	0	0	1798713628741091	19c170f8-90ef-4d72-860a-86f067b53bdf
\.


--
-- Data for Name: grants; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.grants (id, organization_id, user_id, role, node_id, history_from, expires_at, created_by, key_hash, with_affiliates) FROM stdin;
dd92e008-6610-422f-bfd4-7d8d209d3746	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	e232356c-da83-4000-a2c0-c2697192870e	org_admin	\N	0	\N	88974299-369a-4705-9b31-6012eb97a034	\N	f
7a6710ff-94b9-4202-9cec-08fb0d833636	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	44c3acf2-3fd1-46f2-a8c6-96d7a3d5383f	org_admin	00000000-0000-4000-8000-000000000002	0	\N	88974299-369a-4705-9b31-6012eb97a034	\N	f
61220dd1-0920-43ba-9662-4772c00de347	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	283e0ae8-da29-4a74-88e5-54f259246473	integration	\N	0	\N	88974299-369a-4705-9b31-6012eb97a034	\N	f
2132cc7f-b5fa-4338-bee8-c825e44125ab	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	544b6554-e5ea-40cd-a2dd-c1b0c22d885f	integration	00000000-0000-4000-8000-000000000003	0	\N	88974299-369a-4705-9b31-6012eb97a034	\N	f
7a8bba78-50dd-4188-8075-9457d1528c61	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	a956000f-e539-4876-8123-790bcd294048	coordinator	00000000-0000-4000-8000-000000000002	0	\N	88974299-369a-4705-9b31-6012eb97a034	\N	f
32bba0ea-0972-4895-bbf9-1ea7786ba701	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1f7e811f-e69f-4c31-a537-e94ca277f46a	peer_mentor	00000000-0000-4000-8000-000000000004	0	\N	88974299-369a-4705-9b31-6012eb97a034	\N	f
92178652-be85-457c-9127-56da57d1c356	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	68d46c9e-0c4d-4518-9629-33d105c59009	org_admin	\N	0	\N	88974299-369a-4705-9b31-6012eb97a034	\N	f
a3a29d14-29bb-49ea-9a85-c9fb64e26dd9	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	16eb7948-5179-4e03-9249-d067db8b18c1	coordinator	00000000-0000-4000-a000-000000000002	0	9000-01-01 00:00:00+00	88974299-369a-4705-9b31-6012eb97a034	\N	t
08503721-f43b-4d0d-804f-f95f281c8567	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	42b9f576-b346-48a2-b8b0-7068280b2d34	integration	00000000-0000-4000-a000-000000000002	0	\N	68d46c9e-0c4d-4518-9629-33d105c59009	9a6e303018262ee39217a0cefd973b07b7dd57438eb43e57c8b093be9d6896e3	f
\.


--
-- Data for Name: node_events; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.node_events (organization_id, revision, ordinal, node_id, kind, bytes, state_before, state_after) FROM stdin;
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1	0	00000000-0000-4000-8000-000000000001	created	435	\N	{"parent_node_id":null,"node_type":"federation","name":"Fjellforbundet","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/","depth":0,"sort_order":0,"status":"active","metadata":"{\\"email\\":\\"post@example.org\\"}","version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1	1	00000000-0000-4000-8000-000000000002	created	463	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000001","node_type":"region","name":"Øst","display_name":null,"external_id":"R1","bufdir_unit_id":"B-1","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/","depth":1,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1	2	00000000-0000-4000-8000-000000000003	created	477	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000001","node_type":"national_association","name":"Vest","display_name":null,"external_id":"R2","bufdir_unit_id":"B-2","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/","depth":1,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1	3	00000000-0000-4000-8000-000000000004	created	508	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"district","name":"Oslo","display_name":"Oslo by","external_id":"0301","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000004/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1	4	00000000-0000-4000-8000-000000000006	created	508	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Ås","display_name":null,"external_id":"3218","bufdir_unit_id":"B-3","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000006/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1	5	00000000-0000-4000-8000-000000000007	created	510	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Moss","display_name":null,"external_id":"3103","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000007/","depth":2,"sort_order":0,"status":"inactive","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1	6	00000000-0000-4000-8000-000000000008	created	523	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"local_chapter","name":"Bergen","display_name":"=Bergen; \\"by\\"","external_id":"4601","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000008/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1	7	00000000-0000-4000-8000-000000000009	created	506	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"local_chapter","name":"Voss","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000009/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1	8	00000000-0000-4000-8000-000000000010	created	509	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Nedlagt","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000010/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1	9	00000000-0000-4000-8000-000000000005	created	568	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000004","node_type":"group","name":"Sagene","display_name":null,"external_id":"G1","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000005/","depth":3,"sort_order":0,"status":"active","metadata":"{\\"dager\\":[\\"mandag\\",2.5,null]}","version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	8	0	00000000-0000-4000-8000-000000000004	moved	1016	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"district","name":"Oslo","display_name":"Oslo by","external_id":"0301","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000004/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"district","name":"Oslo","display_name":"Oslo by","external_id":"0301","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":2,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.967283Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	8	1	00000000-0000-4000-8000-000000000005	path_changed	1136	{"parent_node_id":"00000000-0000-4000-8000-000000000004","node_type":"group","name":"Sagene","display_name":null,"external_id":"G1","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000005/","depth":3,"sort_order":0,"status":"active","metadata":"{\\"dager\\":[\\"mandag\\",2.5,null]}","version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000004","node_type":"group","name":"Sagene","display_name":null,"external_id":"G1","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000005/","depth":3,"sort_order":0,"status":"active","metadata":"{\\"dager\\":[\\"mandag\\",2.5,null]}","version":2,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.967283Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	9	0	00000000-0000-4000-8000-000000000007	moved	1057	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Moss","display_name":null,"external_id":"3103","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000007/","depth":2,"sort_order":0,"status":"inactive","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000004","node_type":"local_chapter","name":"Moss","display_name":null,"external_id":"3103","bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000007/","depth":3,"sort_order":2,"status":"inactive","metadata":null,"version":2,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:28.007818Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	10	0	00000000-0000-4000-8000-000000000010	deleted	509	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Nedlagt","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000010/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}	\N
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	11	0	00000000-0000-4000-8000-000000000003	updated	954	{"parent_node_id":"00000000-0000-4000-8000-000000000001","node_type":"national_association","name":"Vest","display_name":null,"external_id":"R2","bufdir_unit_id":"B-2","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/","depth":1,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000001","node_type":"national_association","name":"Vest","display_name":null,"external_id":"R2","bufdir_unit_id":"B-2","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/","depth":1,"sort_order":1,"status":"active","metadata":null,"version":2,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:28.048578Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	11	1	00000000-0000-4000-8000-000000000009	updated	1014	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"local_chapter","name":"Voss","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000009/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000003","node_type":"local_chapter","name":"Voss","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000009/","depth":2,"sort_order":0,"status":"archived","metadata":null,"version":2,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:28.048578Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	11	2	00000000-0000-4000-8000-000000000006	updated	1025	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Ås","display_name":null,"external_id":"3218","bufdir_unit_id":"B-3","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000006/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:27.797963Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Ås og omegn","display_name":null,"external_id":"3218","bufdir_unit_id":"B-3","path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000006/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":2,"created_at":"2026-12-31T10:40:27.797963Z","updated_at":"2026-12-31T10:40:28.048578Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	12	0	00000000-0000-4000-8000-000000000011	created	459	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000002","node_type":"local_chapter","name":"Hamar","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000011/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2025-03-04T05:06:07Z","updated_at":"2025-03-04T05:06:07Z","created_by":null,"lineage":null}
13c5feb1-3008-4125-8213-29bd6f478842	1	0	00000000-0000-4000-8000-000000000013	created	400	\N	{"parent_node_id":null,"node_type":"federation","name":"Kystlaget","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000013/","depth":0,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:28.374404Z","updated_at":"2026-12-31T10:40:28.374404Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
13c5feb1-3008-4125-8213-29bd6f478842	1	1	00000000-0000-4000-8000-000000000014	created	463	\N	{"parent_node_id":"00000000-0000-4000-8000-000000000013","node_type":"region","name":"Bodø","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-8000-000000000013/00000000-0000-4000-8000-000000000014/","depth":1,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:28.374404Z","updated_at":"2026-12-31T10:40:28.374404Z","created_by":"88974299-369a-4705-9b31-6012eb97a034","lineage":null}
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	3	2	00000000-0000-4000-a000-000000000003	created	461	\N	{"parent_node_id":"00000000-0000-4000-a000-000000000001","node_type":"region","name":"Sør","display_name":null,"external_id":null,"bufdir_unit_id":"S","path":"/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000003/","depth":1,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:28.562677Z","updated_at":"2026-12-31T10:40:28.562677Z","created_by":"f8ba7197-d778-45a7-9d9c-8632b4cb9898","lineage":null}
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	3	4	00000000-0000-4000-a000-000000000005	created	510	\N	{"parent_node_id":"00000000-0000-4000-a000-000000000002","node_type":"local_chapter","name":"Karasjok","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000002/00000000-0000-4000-a000-000000000005/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:28.562677Z","updated_at":"2026-12-31T10:40:28.562677Z","created_by":"f8ba7197-d778-45a7-9d9c-8632b4cb9898","lineage":null}
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	3	5	00000000-0000-4000-a000-000000000006	created	666	\N	{"parent_node_id":"00000000-0000-4000-a000-000000000003","node_type":"local_chapter","name":"Mandal","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000003/00000000-0000-4000-a000-000000000006/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:28.562677Z","updated_at":"2026-12-31T10:40:28.562677Z","created_by":"f8ba7197-d778-45a7-9d9c-8632b4cb9898","lineage":null,"affiliation_id":"00000000-0000-4000-a000-000000000002","affiliation_lineage":["00000000-0000-4000-a000-000000000001","00000000-0000-4000-a000-000000000002"]}
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	3	3	00000000-0000-4000-a000-000000000004	created	516	\N	{"parent_node_id":"00000000-0000-4000-a000-000000000002","node_type":"local_chapter","name":"Alta","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000002/00000000-0000-4000-a000-000000000004/","depth":2,"sort_order":0,"status":"active","metadata":"{\\"room\\":2}","version":1,"created_at":"2026-12-31T10:40:28.562677Z","updated_at":"2026-12-31T10:40:28.562677Z","created_by":"f8ba7197-d778-45a7-9d9c-8632b4cb9898","lineage":null}
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	3	0	00000000-0000-4000-a000-000000000001	created	400	\N	{"parent_node_id":null,"node_type":"federation","name":"Elvelaget","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-a000-000000000001/","depth":0,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:28.562677Z","updated_at":"2026-12-31T10:40:28.562677Z","created_by":"f8ba7197-d778-45a7-9d9c-8632b4cb9898","lineage":null}
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	3	1	00000000-0000-4000-a000-000000000002	created	461	\N	{"parent_node_id":"00000000-0000-4000-a000-000000000001","node_type":"region","name":"Nord","display_name":null,"external_id":null,"bufdir_unit_id":"N","path":"/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000002/","depth":1,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:28.562677Z","updated_at":"2026-12-31T10:40:28.562677Z","created_by":"f8ba7197-d778-45a7-9d9c-8632b4cb9898","lineage":null}
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	7	0	00000000-0000-4000-a000-000000000005	moved	1059	{"parent_node_id":"00000000-0000-4000-a000-000000000002","node_type":"local_chapter","name":"Karasjok","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000002/00000000-0000-4000-a000-000000000005/","depth":2,"sort_order":0,"status":"active","metadata":null,"version":1,"created_at":"2026-12-31T10:40:28.562677Z","updated_at":"2026-12-31T10:40:28.562677Z","created_by":"f8ba7197-d778-45a7-9d9c-8632b4cb9898","lineage":null}	{"parent_node_id":"00000000-0000-4000-a000-000000000004","node_type":"local_chapter","name":"Karasjok","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000002/00000000-0000-4000-a000-000000000004/00000000-0000-4000-a000-000000000005/","depth":3,"sort_order":0,"status":"archived","metadata":null,"version":2,"created_at":"2026-12-31T10:40:28.562677Z","updated_at":"2026-12-31T10:40:28.788716Z","created_by":"f8ba7197-d778-45a7-9d9c-8632b4cb9898","lineage":null}
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	5	0	00000000-0000-4000-a000-000000000004	updated	1032	{"parent_node_id":"00000000-0000-4000-a000-000000000002","node_type":"local_chapter","name":"Alta","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000002/00000000-0000-4000-a000-000000000004/","depth":2,"sort_order":0,"status":"active","metadata":"{\\"room\\":2}","version":1,"created_at":"2026-12-31T10:40:28.562677Z","updated_at":"2026-12-31T10:40:28.562677Z","created_by":"f8ba7197-d778-45a7-9d9c-8632b4cb9898","lineage":null}	{"parent_node_id":"00000000-0000-4000-a000-000000000002","node_type":"local_chapter","name":"Alta","display_name":null,"external_id":null,"bufdir_unit_id":null,"path":"/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000002/00000000-0000-4000-a000-000000000004/","depth":2,"sort_order":0,"status":"active","metadata":"{\\"room\\":2}","version":2,"created_at":"2026-12-31T10:40:28.562677Z","updated_at":"2026-12-31T10:40:28.614045Z","created_by":"f8ba7197-d778-45a7-9d9c-8632b4cb9898","lineage":null}
\.


--
-- Data for Name: organization_hierarchy_nodes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.organization_hierarchy_nodes (id, organization_id, parent_node_id, node_type, name, display_name, external_id, bufdir_unit_id, path, depth, sort_order, status, metadata, created_at, updated_at, created_by, version, affiliation_id) FROM stdin;
00000000-0000-4000-8000-000000000001	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	\N	federation	Fjellforbundet	\N	\N	\N	/00000000-0000-4000-8000-000000000001/	0	0	active	{"email":"post@example.org"}	2026-12-31 10:40:27.797963+00	2026-12-31 10:40:27.797963+00	88974299-369a-4705-9b31-6012eb97a034	1	\N
00000000-0000-4000-8000-000000000002	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	00000000-0000-4000-8000-000000000001	region	Øst	\N	R1	B-1	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/	1	0	active	\N	2026-12-31 10:40:27.797963+00	2026-12-31 10:40:27.797963+00	88974299-369a-4705-9b31-6012eb97a034	1	\N
00000000-0000-4000-8000-000000000008	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	00000000-0000-4000-8000-000000000003	local_chapter	Bergen	=Bergen; "by"	4601	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000008/	2	0	active	\N	2026-12-31 10:40:27.797963+00	2026-12-31 10:40:27.797963+00	88974299-369a-4705-9b31-6012eb97a034	1	\N
00000000-0000-4000-8000-000000000005	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	00000000-0000-4000-8000-000000000004	group	Sagene	\N	G1	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000005/	3	0	active	{"dager":["mandag",2.5,null]}	2026-12-31 10:40:27.797963+00	2026-12-31 10:40:27.967283+00	88974299-369a-4705-9b31-6012eb97a034	2	\N
00000000-0000-4000-8000-000000000004	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	00000000-0000-4000-8000-000000000002	district	Oslo	Oslo by	0301	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/	2	0	active	\N	2026-12-31 10:40:27.797963+00	2026-12-31 10:40:27.967283+00	88974299-369a-4705-9b31-6012eb97a034	2	\N
00000000-0000-4000-8000-000000000007	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	00000000-0000-4000-8000-000000000004	local_chapter	Moss	\N	3103	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000004/00000000-0000-4000-8000-000000000007/	3	2	inactive	\N	2026-12-31 10:40:27.797963+00	2026-12-31 10:40:28.007818+00	88974299-369a-4705-9b31-6012eb97a034	2	\N
00000000-0000-4000-8000-000000000003	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	00000000-0000-4000-8000-000000000001	national_association	Vest	\N	R2	B-2	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/	1	1	active	\N	2026-12-31 10:40:27.797963+00	2026-12-31 10:40:28.048578+00	88974299-369a-4705-9b31-6012eb97a034	2	\N
00000000-0000-4000-8000-000000000009	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	00000000-0000-4000-8000-000000000003	local_chapter	Voss	\N	\N	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000003/00000000-0000-4000-8000-000000000009/	2	0	archived	\N	2026-12-31 10:40:27.797963+00	2026-12-31 10:40:28.048578+00	88974299-369a-4705-9b31-6012eb97a034	2	\N
00000000-0000-4000-8000-000000000006	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	00000000-0000-4000-8000-000000000002	local_chapter	Ås og omegn	\N	3218	B-3	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000006/	2	0	active	\N	2026-12-31 10:40:27.797963+00	2026-12-31 10:40:28.048578+00	88974299-369a-4705-9b31-6012eb97a034	2	\N
00000000-0000-4000-8000-000000000011	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	00000000-0000-4000-8000-000000000002	local_chapter	Hamar	\N	\N	\N	/00000000-0000-4000-8000-000000000001/00000000-0000-4000-8000-000000000002/00000000-0000-4000-8000-000000000011/	2	0	active	\N	2025-03-04 05:06:07+00	2025-03-04 05:06:07+00	\N	1	\N
00000000-0000-4000-8000-000000000013	13c5feb1-3008-4125-8213-29bd6f478842	\N	federation	Kystlaget	\N	\N	\N	/00000000-0000-4000-8000-000000000013/	0	0	active	\N	2026-12-31 10:40:28.374404+00	2026-12-31 10:40:28.374404+00	88974299-369a-4705-9b31-6012eb97a034	1	\N
00000000-0000-4000-8000-000000000014	13c5feb1-3008-4125-8213-29bd6f478842	00000000-0000-4000-8000-000000000013	region	Bodø	\N	\N	\N	/00000000-0000-4000-8000-000000000013/00000000-0000-4000-8000-000000000014/	1	0	active	\N	2026-12-31 10:40:28.374404+00	2026-12-31 10:40:28.374404+00	88974299-369a-4705-9b31-6012eb97a034	1	\N
00000000-0000-4000-8000-000000000015	13c5feb1-3008-4125-8213-29bd6f478842	00000000-0000-4000-8000-000000000014	local_chapter	Narvik	\N	\N	\N	/00000000-0000-4000-8000-000000000013/00000000-0000-4000-8000-000000000014/00000000-0000-4000-8000-000000000015/	1	0	active	\N	2025-03-04 05:06:07+00	2025-03-04 05:06:07+00	\N	1	\N
00000000-0000-4000-a000-000000000001	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	\N	federation	Elvelaget	\N	\N	\N	/00000000-0000-4000-a000-000000000001/	0	0	active	\N	2026-12-31 10:40:28.562677+00	2026-12-31 10:40:28.562677+00	f8ba7197-d778-45a7-9d9c-8632b4cb9898	1	\N
00000000-0000-4000-a000-000000000002	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	00000000-0000-4000-a000-000000000001	region	Nord	\N	\N	N	/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000002/	1	0	active	\N	2026-12-31 10:40:28.562677+00	2026-12-31 10:40:28.562677+00	f8ba7197-d778-45a7-9d9c-8632b4cb9898	1	\N
00000000-0000-4000-a000-000000000006	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	00000000-0000-4000-a000-000000000003	local_chapter	Mandal	\N	\N	\N	/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000003/00000000-0000-4000-a000-000000000006/	2	0	active	\N	2026-12-31 10:40:28.562677+00	2026-12-31 10:40:28.562677+00	f8ba7197-d778-45a7-9d9c-8632b4cb9898	1	00000000-0000-4000-a000-000000000002
00000000-0000-4000-a000-000000000005	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	00000000-0000-4000-a000-000000000004	local_chapter	Karasjok	\N	\N	\N	/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000002/00000000-0000-4000-a000-000000000004/00000000-0000-4000-a000-000000000005/	3	0	archived	\N	2026-12-31 10:40:28.562677+00	2026-12-31 10:40:28.788716+00	f8ba7197-d778-45a7-9d9c-8632b4cb9898	2	\N
00000000-0000-4000-a000-000000000003	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	00000000-0000-4000-a000-000000000001	region	Sør	\N	\N	S	/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000003/	1	0	active	\N	2026-12-31 10:40:28.562677+00	2026-12-31 10:40:28.562677+00	f8ba7197-d778-45a7-9d9c-8632b4cb9898	1	\N
00000000-0000-4000-a000-000000000004	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	00000000-0000-4000-a000-000000000002	local_chapter	Alta	\N	\N	\N	/00000000-0000-4000-a000-000000000001/00000000-0000-4000-a000-000000000002/00000000-0000-4000-a000-000000000004/	2	0	active	{"room":2}	2026-12-31 10:40:28.562677+00	2026-12-31 10:40:28.614045+00	f8ba7197-d778-45a7-9d9c-8632b4cb9898	2	\N
\.


--
-- Data for Name: organizations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.organizations (id, slug, name, locale, revision, revision_token, written_outside, created_at, last_erasure, time_zone) FROM stdin;
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	fjell	Fjellforbundet	nb	13	6435119676685463370	f	2026-12-31 10:40:27.769167+00	0	UTC
13c5feb1-3008-4125-8213-29bd6f478842	kyst	Kystlaget	nb	1	-1134423683107594764	t	2026-12-31 10:40:28.359992+00	0	UTC
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	elv	Elvelaget	nb	8	-4399753223541278003	f	2026-12-31 10:40:28.41264+00	5	Europe/Oslo
\.


--
-- Data for Name: orgtree_activity_changes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.orgtree_activity_changes (organization_id, occurred_at_us, source, external_id, recorder_id, old_node_id, old_kind, old_occurred_on, old_count, old_participants, old_minutes, old_recorded_at_us, old_recorder_id, new_node_id, new_kind, new_occurred_on, new_count, new_participants, new_minutes) FROM stdin;
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628741091	app	Alta	19c170f8-90ef-4d72-860a-86f067b53bdf	00000000-0000-4000-a000-000000000004	tur	2025-06-01	1	0	0	1798713628675664	19c170f8-90ef-4d72-860a-86f067b53bdf	00000000-0000-4000-a000-000000000004	tur	2025-06-01	4	0	0
\.


--
-- Data for Name: orgtree_audit_log; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.orgtree_audit_log (organization_id, occurred_at_us, id, action, cause, actor_id, user_id, role, node_id, target_id, expires_at, detail, revision, lineage) FROM stdin;
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1798713627841876	0bb9c7a2-7904-4b35-b210-bdb51438f4f0	grant_created	\N	88974299-369a-4705-9b31-6012eb97a034	e232356c-da83-4000-a2c0-c2697192870e	org_admin	\N	dd92e008-6610-422f-bfd4-7d8d209d3746	\N	\N	1	
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1798713627865875	d83df232-9bbd-40f2-af01-085c09439ac7	grant_created	\N	88974299-369a-4705-9b31-6012eb97a034	44c3acf2-3fd1-46f2-a8c6-96d7a3d5383f	org_admin	00000000-0000-4000-8000-000000000002	7a6710ff-94b9-4202-9cec-08fb0d833636	\N	\N	2	00000000-0000-4000-8000-000000000001 00000000-0000-4000-8000-000000000002
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1798713627887085	fec391a1-75cd-4627-997b-00e97d36c280	grant_created	\N	88974299-369a-4705-9b31-6012eb97a034	283e0ae8-da29-4a74-88e5-54f259246473	integration	\N	61220dd1-0920-43ba-9662-4772c00de347	\N	\N	3	
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1798713627905827	6be4c906-378e-4ad2-b871-1cbaf8a1a9e6	grant_created	\N	88974299-369a-4705-9b31-6012eb97a034	544b6554-e5ea-40cd-a2dd-c1b0c22d885f	integration	00000000-0000-4000-8000-000000000003	2132cc7f-b5fa-4338-bee8-c825e44125ab	\N	\N	4	00000000-0000-4000-8000-000000000001 00000000-0000-4000-8000-000000000003
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1798713627928303	c9737a1b-bbb2-4323-b77b-7d5ceba091c6	grant_created	\N	88974299-369a-4705-9b31-6012eb97a034	a956000f-e539-4876-8123-790bcd294048	coordinator	00000000-0000-4000-8000-000000000002	7a8bba78-50dd-4188-8075-9457d1528c61	\N	\N	5	00000000-0000-4000-8000-000000000001 00000000-0000-4000-8000-000000000002
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1798713627945032	2ff37e54-8c05-4153-9748-65e2fc57e9be	grant_created	\N	88974299-369a-4705-9b31-6012eb97a034	1f7e811f-e69f-4c31-a537-e94ca277f46a	peer_mentor	00000000-0000-4000-8000-000000000004	32bba0ea-0972-4895-bbf9-1ea7786ba701	\N	\N	6	00000000-0000-4000-8000-000000000001 00000000-0000-4000-8000-000000000003 00000000-0000-4000-8000-000000000004
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628432879	50d5c486-10fa-405f-bd72-f079fd87fd72	grant_created	\N	88974299-369a-4705-9b31-6012eb97a034	68d46c9e-0c4d-4518-9629-33d105c59009	org_admin	\N	92178652-be85-457c-9127-56da57d1c356	\N	\N	0	
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628487273	09dfaa41-c5b2-465f-b763-2c48a74d7d2b	webhook_created	\N	68d46c9e-0c4d-4518-9629-33d105c59009	\N	\N	\N	0e700f58-f055-40d1-bf92-3df1d0950f2e	\N	{"origin":"https://register.example","enabled":true}	2	
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628510118	3e74da73-4f34-47c2-a343-0be6cef571f5	webhook_updated	\N	68d46c9e-0c4d-4518-9629-33d105c59009	\N	\N	\N	0e700f58-f055-40d1-bf92-3df1d0950f2e	\N	{"origin":"https://register.example","enabled":false}	2	
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628539591	7d26353f-99d5-49ac-a3f8-3f1292df71f0	webhook_secret_rotated	\N	68d46c9e-0c4d-4518-9629-33d105c59009	\N	\N	\N	0e700f58-f055-40d1-bf92-3df1d0950f2e	\N	{"origin":"https://register.example","enabled":false}	2	
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628453912	5be6c989-970b-437c-b45f-1564a3a86811	grant_created	\N	88974299-369a-4705-9b31-6012eb97a034	f8ba7197-d778-45a7-9d9c-8632b4cb9898	org_admin	\N	391d5aa2-5bf2-440f-9389-2de7ff93599d	\N	\N	1	
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628581481	5afd4538-c65c-4f3f-8ed6-0cde929c076e	grant_deleted	erasure	68d46c9e-0c4d-4518-9629-33d105c59009	f8ba7197-d778-45a7-9d9c-8632b4cb9898	org_admin	\N	391d5aa2-5bf2-440f-9389-2de7ff93599d	\N	\N	3	
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628593284	4be322a1-2777-45c7-b957-91f5e366387a	user_erased	\N	68d46c9e-0c4d-4518-9629-33d105c59009	f8ba7197-d778-45a7-9d9c-8632b4cb9898	\N	\N	\N	\N	{"affected":17}	3	
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628625673	b9d09a26-d1f2-4517-9d42-5f0cc0e5d2eb	metadata_erased	\N	68d46c9e-0c4d-4518-9629-33d105c59009	\N	\N	\N	\N	\N	{"keys":["phone"],"affected":3}	5	
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628642927	1022325a-524e-4e4b-b426-f1bbff49f2fa	grant_created	\N	88974299-369a-4705-9b31-6012eb97a034	16eb7948-5179-4e03-9249-d067db8b18c1	coordinator	00000000-0000-4000-a000-000000000002	a3a29d14-29bb-49ea-9a85-c9fb64e26dd9	9000-01-01 00:00:00+00	{"withAffiliates":true}	5	00000000-0000-4000-a000-000000000001 00000000-0000-4000-a000-000000000002
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628710789	f968f665-9454-49be-bd8a-70509637deb0	period_closed	\N	68d46c9e-0c4d-4518-9629-33d105c59009	\N	\N	\N	f6e5f888-1f04-4faf-b2dd-06f78619a348	\N	{"from":"2025-01-01","to":"2025-12-31","revision":6}	6	
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628727583	579bb4c2-e6b6-4c45-8213-b855982e2744	period_reopened	\N	68d46c9e-0c4d-4518-9629-33d105c59009	\N	\N	\N	f6e5f888-1f04-4faf-b2dd-06f78619a348	\N	{"reason":"A correction","from":"2025-01-01","to":"2025-12-31","revision":6}	6	
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628755216	2756d646-ae3f-4f94-827f-fc69197ed8f7	period_closed	\N	68d46c9e-0c4d-4518-9629-33d105c59009	\N	\N	\N	254cd921-ec2e-492a-a529-26d9356a8fcf	\N	{"from":"2025-01-01","to":"2025-12-31","revision":6}	6	
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628772305	0ad2e820-c145-459d-809a-89c757c06685	plan_saved	\N	68d46c9e-0c4d-4518-9629-33d105c59009	\N	\N	00000000-0000-4000-a000-000000000002	144e7546-2a62-4057-8761-8ce45ed15298	\N	{"title":"Applied"}	6	00000000-0000-4000-a000-000000000001 00000000-0000-4000-a000-000000000002
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628795929	55ca988e-0e38-41ec-9a1e-3231900fa101	plan_applied	\N	68d46c9e-0c4d-4518-9629-33d105c59009	\N	\N	00000000-0000-4000-a000-000000000002	144e7546-2a62-4057-8761-8ce45ed15298	\N	{"title":"Applied","revision":7}	7	00000000-0000-4000-a000-000000000001 00000000-0000-4000-a000-000000000002
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628813413	e0e4e452-072d-4891-9a70-bdc2329fe396	plan_saved	\N	68d46c9e-0c4d-4518-9629-33d105c59009	\N	\N	00000000-0000-4000-a000-000000000003	df3ceb43-71ba-432f-a081-2e11984d9e44	\N	{"title":"Scheduled","applyAt":"9000-01-01T00:00:00.000000Z"}	7	00000000-0000-4000-a000-000000000001 00000000-0000-4000-a000-000000000003
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628828743	8a638ab2-4d3a-431a-b28f-697bfbc1b92c	api_key_created	\N	68d46c9e-0c4d-4518-9629-33d105c59009	42b9f576-b346-48a2-b8b0-7068280b2d34	integration	00000000-0000-4000-a000-000000000002	08503721-f43b-4d0d-804f-f95f281c8567	\N	\N	7	00000000-0000-4000-a000-000000000001 00000000-0000-4000-a000-000000000002
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1798713628847421	1e2f671b-0457-435f-b1cd-88356ac41ef0	invitation_created	\N	68d46c9e-0c4d-4518-9629-33d105c59009	\N	peer_mentor	00000000-0000-4000-a000-000000000006	dc655980-54dc-4ce1-9299-0667fa0a2123	2027-01-14 10:40:28.843477+00	\N	8	00000000-0000-4000-a000-000000000001 00000000-0000-4000-a000-000000000003 00000000-0000-4000-a000-000000000006
\.


--
-- Data for Name: orgtree_invitations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.orgtree_invitations (id, organization_id, secret_hash, role, node_id, note, expires_at, created_by, by_operator, grant_id, with_affiliates) FROM stdin;
dc655980-54dc-4ce1-9299-0667fa0a2123	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	48ebc8bfb9aeedbd8fe52d957b9a8a8bd5a2f33b5848ade26822c23b4ebbbe47	peer_mentor	00000000-0000-4000-a000-000000000006	A note	9000-01-01 00:00:00+00	68d46c9e-0c4d-4518-9629-33d105c59009	f	\N	f
\.


--
-- Data for Name: orgtree_migrations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.orgtree_migrations (version, applied_at) FROM stdin;
m0001_trees	1798713627
m0002_outside_writes	1798713627
m0003_events	1798713627
m0004_activities	1798713627
m0005_foreign_key_indexes	1798713627
m0006_more_outside_writes	1798713627
m0007_history_limits	1798713627
m0008_profiles	1798713627
m0009_changed_grants	1798713627
m0010_access	1798713627
m0011_audit_triggers	1798713627
m0012_time_zones	1798713627
m0013_corrections	1798713627
m0014_periods	1798713627
m0015_affiliations	1798713627
m0016_audit_affiliates	1798713627
m0017_plans	1798713627
m0018_webhooks	1798713627
\.


--
-- Data for Name: orgtree_period_sums; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.orgtree_period_sums (period_id, node_id, kind, organization_id, count, participants, minutes) FROM stdin;
f6e5f888-1f04-4faf-b2dd-06f78619a348	00000000-0000-4000-a000-000000000004	tur	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1	0	0
f6e5f888-1f04-4faf-b2dd-06f78619a348	00000000-0000-4000-a000-000000000006	tur	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	2	0	0
254cd921-ec2e-492a-a529-26d9356a8fcf	00000000-0000-4000-a000-000000000004	tur	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	4	0	0
254cd921-ec2e-492a-a529-26d9356a8fcf	00000000-0000-4000-a000-000000000006	tur	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	2	0	0
\.


--
-- Data for Name: orgtree_periods; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.orgtree_periods (id, organization_id, number, previous_number, first_day, last_day, revision, closed_at, closed_by, reopened_at, reopened_by, reopen_reason) FROM stdin;
f6e5f888-1f04-4faf-b2dd-06f78619a348	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1	\N	2025-01-01	2025-12-31	6	2026-12-31 10:40:28.705054+00	68d46c9e-0c4d-4518-9629-33d105c59009	2026-12-31 10:40:28.725833+00	68d46c9e-0c4d-4518-9629-33d105c59009	A correction
254cd921-ec2e-492a-a529-26d9356a8fcf	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	2	1	2025-01-01	2025-12-31	6	2026-12-31 10:40:28.752298+00	68d46c9e-0c4d-4518-9629-33d105c59009	\N	\N	\N
\.


--
-- Data for Name: orgtree_plans; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.orgtree_plans (id, organization_id, version, title, status, apply_at, created_at, saved_by, saved_on, revision, bytes, changes, footprint, problems) FROM stdin;
144e7546-2a62-4057-8761-8ce45ed15298	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	2	Applied	applied	\N	2026-12-31 10:40:28.769257+00	68d46c9e-0c4d-4518-9629-33d105c59009	6	7	486	[{"merge":{"id":"00000000-0000-4000-a000-000000000005","intoId":"00000000-0000-4000-a000-000000000004"}}]	[{"need":"update","lineage":["00000000-0000-4000-a000-000000000001","00000000-0000-4000-a000-000000000002","00000000-0000-4000-a000-000000000004"],"created_at":"2026-12-31T10:40:28.562677Z"},{"need":"remove","lineage":["00000000-0000-4000-a000-000000000001","00000000-0000-4000-a000-000000000002","00000000-0000-4000-a000-000000000005"],"created_at":"2026-12-31T10:40:28.562677Z"}]	[]
df3ceb43-71ba-432f-a081-2e11984d9e44	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1	Scheduled	scheduled	9000-01-01 00:00:00+00	2026-12-31 10:40:28.809744+00	68d46c9e-0c4d-4518-9629-33d105c59009	7	\N	230	[{"update":{"id":"00000000-0000-4000-a000-000000000003","name":"Sørlandet"}}]	[{"need":"update","lineage":["00000000-0000-4000-a000-000000000001","00000000-0000-4000-a000-000000000003"],"created_at":"2026-12-31T10:40:28.562677Z"}]	[]
\.


--
-- Data for Name: orgtree_profiles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.orgtree_profiles (user_id, organization_id, name, email, last_used_at) FROM stdin;
88974299-369a-4705-9b31-6012eb97a034	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	Test operator	operator@example.org	\N
e232356c-da83-4000-a2c0-c2697192870e	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	Test admin	admin@example.org	\N
44c3acf2-3fd1-46f2-a8c6-96d7a3d5383f	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	Test east-admin	east-admin@example.org	\N
283e0ae8-da29-4a74-88e5-54f259246473	5e60975f-6406-4fc6-bf03-e9261a1d7e7f	Test integration	integration@example.org	\N
88974299-369a-4705-9b31-6012eb97a034	13c5feb1-3008-4125-8213-29bd6f478842	Test operator	operator@example.org	\N
88974299-369a-4705-9b31-6012eb97a034	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	Test operator	operator@example.org	\N
68d46c9e-0c4d-4518-9629-33d105c59009	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	Test leader	leader@example.org	\N
16eb7948-5179-4e03-9249-d067db8b18c1	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	Test regional	regional@example.org	\N
42b9f576-b346-48a2-b8b0-7068280b2d34	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	Register	\N	\N
\.


--
-- Data for Name: orgtree_recorders; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.orgtree_recorders (organization_id, id, user_id) FROM stdin;
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	cc8118bd-dbaa-4121-ba3e-f33fe595ca05	283e0ae8-da29-4a74-88e5-54f259246473
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	19c170f8-90ef-4d72-860a-86f067b53bdf	16eb7948-5179-4e03-9249-d067db8b18c1
\.


--
-- Data for Name: orgtree_webhooks; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.orgtree_webhooks (id, organization_id, version, enabled, revision, revision_token, ordinal, batch_size, claimed_until, retry_at, failures, failing_since, last_error, last_delivered_at, cursor, created_at, created_by, subtree, kinds, url, secret, old_secrets) FROM stdin;
0e700f58-f055-40d1-bf92-3df1d0950f2e	3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	3	f	2	-8300694891757485958	2147483647	\N	\N	\N	0	\N	\N	\N	ZT8zyoN3oEatlBQ9HbwtO7MAAAACjM4B-ZPlQHqES83woV4WDQ	2026-12-31 10:40:28.482524+00	68d46c9e-0c4d-4518-9629-33d105c59009	\N	created moved	https://register.example/in	whsec_SHEfFfHBqWDv0ErqAf9Zl3Qf1K2DzElD7MXxoDOgasM=	[["whsec_81qOcmheZJ0QFVIJNufKUwRlDNxQiuNM4xh1tSzIHzc=","2027-01-01T10:40:28.534659Z"]]
\.


--
-- Data for Name: revisions; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.revisions (organization_id, revision, token, occurred_at, actor_id, reason, name, locale, changed_grants, time_zone) FROM stdin;
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	0	0	2026-12-31 10:40:27.769167+00	\N	\N	Fjell	nb		UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	1	4933816407378801199	2026-12-31 10:40:27.797963+00	88974299-369a-4705-9b31-6012eb97a034	The first tree	Fjell	nb		UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	2	2101691405830506020	2026-12-31 10:40:27.847596+00	88974299-369a-4705-9b31-6012eb97a034	\N	Fjell	nb	dd92e008-6610-422f-bfd4-7d8d209d3746	UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	3	1737438665627678026	2026-12-31 10:40:27.870409+00	88974299-369a-4705-9b31-6012eb97a034	\N	Fjell	nb	7a6710ff-94b9-4202-9cec-08fb0d833636	UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	4	-301155541973166974	2026-12-31 10:40:27.889468+00	88974299-369a-4705-9b31-6012eb97a034	\N	Fjell	nb	61220dd1-0920-43ba-9662-4772c00de347	UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	5	8251273371809471032	2026-12-31 10:40:27.908223+00	88974299-369a-4705-9b31-6012eb97a034	\N	Fjell	nb	2132cc7f-b5fa-4338-bee8-c825e44125ab	UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	6	5289637669386319571	2026-12-31 10:40:27.930455+00	88974299-369a-4705-9b31-6012eb97a034	\N	Fjell	nb	7a8bba78-50dd-4188-8075-9457d1528c61	UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	7	1101101210452184770	2026-12-31 10:40:27.947244+00	88974299-369a-4705-9b31-6012eb97a034	\N	Fjell	nb	32bba0ea-0972-4895-bbf9-1ea7786ba701	UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	8	2256443706529452827	2026-12-31 10:40:27.967283+00	e232356c-da83-4000-a2c0-c2697192870e	Årsmøtets vedtak	Fjell	nb		UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	9	7242229777080368979	2026-12-31 10:40:28.007818+00	44c3acf2-3fd1-46f2-a8c6-96d7a3d5383f	\N	Fjell	nb		UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	10	2080846884934071274	2026-12-31 10:40:28.025174+00	44c3acf2-3fd1-46f2-a8c6-96d7a3d5383f	\N	Fjell	nb		UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	11	-3026540827925989946	2026-12-31 10:40:28.048578+00	e232356c-da83-4000-a2c0-c2697192870e	\N	Fjell	nb		UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	12	-134330689947696655	2026-12-31 10:40:28.108509+00	\N	\N	Fjell	nb	\N	UTC
5e60975f-6406-4fc6-bf03-e9261a1d7e7f	13	6435119676685463370	2026-12-31 10:40:28.121695+00	e232356c-da83-4000-a2c0-c2697192870e	\N	Fjellforbundet	nb		UTC
13c5feb1-3008-4125-8213-29bd6f478842	0	0	2026-12-31 10:40:28.359992+00	\N	\N	Kystlaget	nb		UTC
13c5feb1-3008-4125-8213-29bd6f478842	1	-1134423683107594764	2026-12-31 10:40:28.374404+00	88974299-369a-4705-9b31-6012eb97a034	\N	Kystlaget	nb		UTC
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	0	0	2026-12-31 10:40:28.41264+00	\N	\N	Elvelaget	nb		Europe/Oslo
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	1	-7598183308059397293	2026-12-31 10:40:28.434592+00	88974299-369a-4705-9b31-6012eb97a034	\N	Elvelaget	nb	92178652-be85-457c-9127-56da57d1c356	Europe/Oslo
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	2	-8300694891757485958	2026-12-31 10:40:28.458099+00	88974299-369a-4705-9b31-6012eb97a034	\N	Elvelaget	nb	391d5aa2-5bf2-440f-9389-2de7ff93599d	Europe/Oslo
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	3	-2901806742564856169	2026-12-31 10:40:28.562677+00	f8ba7197-d778-45a7-9d9c-8632b4cb9898	\N	Elvelaget	nb		Europe/Oslo
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	4	4626933832530778117	2026-12-31 10:40:28.579302+00	68d46c9e-0c4d-4518-9629-33d105c59009	\N	Elvelaget	nb	\N	Europe/Oslo
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	5	6565330493084931420	2026-12-31 10:40:28.614045+00	68d46c9e-0c4d-4518-9629-33d105c59009	Erasure	Elvelaget	nb		Europe/Oslo
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	6	255399934147061677	2026-12-31 10:40:28.646168+00	88974299-369a-4705-9b31-6012eb97a034	\N	Elvelaget	nb	a3a29d14-29bb-49ea-9a85-c9fb64e26dd9	Europe/Oslo
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	7	-6016109781446174740	2026-12-31 10:40:28.788716+00	68d46c9e-0c4d-4518-9629-33d105c59009	Applied	Elvelaget	nb		Europe/Oslo
3f33ca83-77a0-46ad-9414-3d1dbc2d3bb3	8	-4399753223541278003	2026-12-31 10:40:28.830754+00	68d46c9e-0c4d-4518-9629-33d105c59009	\N	Elvelaget	nb	08503721-f43b-4d0d-804f-f95f281c8567	Europe/Oslo
\.


--
-- Data for Name: users; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.users (id, subject, name, email) FROM stdin;
88974299-369a-4705-9b31-6012eb97a034	operator	\N	\N
544b6554-e5ea-40cd-a2dd-c1b0c22d885f	west-integration	\N	\N
a956000f-e539-4876-8123-790bcd294048	coordinator	\N	\N
1f7e811f-e69f-4c31-a537-e94ca277f46a	peer-mentor	\N	\N
e232356c-da83-4000-a2c0-c2697192870e	admin	Test admin	admin@example.org
44c3acf2-3fd1-46f2-a8c6-96d7a3d5383f	east-admin	Test east-admin	east-admin@example.org
283e0ae8-da29-4a74-88e5-54f259246473	integration	Test integration	integration@example.org
68d46c9e-0c4d-4518-9629-33d105c59009	leader	Test leader	leader@example.org
f8ba7197-d778-45a7-9d9c-8632b4cb9898	orgtree-erased:0c245b33-0800-4720-9f54-fa2646e92cf8	\N	\N
16eb7948-5179-4e03-9249-d067db8b18c1	regional	Test regional	regional@example.org
42b9f576-b346-48a2-b8b0-7068280b2d34	orgtree-key:3926f87b-5017-4566-bf55-1fd06d5957f7	\N	\N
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
-- Name: orgtree_activity_changes orgtree_activity_changes_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_activity_changes
    ADD CONSTRAINT orgtree_activity_changes_pkey PRIMARY KEY (organization_id, occurred_at_us, external_id, source);


--
-- Name: orgtree_audit_log orgtree_audit_log_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_audit_log
    ADD CONSTRAINT orgtree_audit_log_pkey PRIMARY KEY (organization_id, occurred_at_us, id);


--
-- Name: orgtree_invitations orgtree_invitations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_invitations
    ADD CONSTRAINT orgtree_invitations_pkey PRIMARY KEY (id);


--
-- Name: orgtree_invitations orgtree_invitations_secret_hash_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_invitations
    ADD CONSTRAINT orgtree_invitations_secret_hash_key UNIQUE (secret_hash);


--
-- Name: orgtree_migrations orgtree_migrations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_migrations
    ADD CONSTRAINT orgtree_migrations_pkey PRIMARY KEY (version);


--
-- Name: orgtree_period_sums orgtree_period_sums_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_period_sums
    ADD CONSTRAINT orgtree_period_sums_pkey PRIMARY KEY (period_id, node_id, kind);


--
-- Name: orgtree_periods orgtree_periods_organization_id_number_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_periods
    ADD CONSTRAINT orgtree_periods_organization_id_number_key UNIQUE (organization_id, number);


--
-- Name: orgtree_periods orgtree_periods_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_periods
    ADD CONSTRAINT orgtree_periods_pkey PRIMARY KEY (id);


--
-- Name: orgtree_plans orgtree_plans_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_plans
    ADD CONSTRAINT orgtree_plans_pkey PRIMARY KEY (id);


--
-- Name: orgtree_profiles orgtree_profiles_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_profiles
    ADD CONSTRAINT orgtree_profiles_pkey PRIMARY KEY (user_id, organization_id);


--
-- Name: orgtree_recorders orgtree_recorders_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_recorders
    ADD CONSTRAINT orgtree_recorders_pkey PRIMARY KEY (organization_id, id);


--
-- Name: orgtree_webhooks orgtree_webhooks_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_webhooks
    ADD CONSTRAINT orgtree_webhooks_pkey PRIMARY KEY (id);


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
-- Name: idx_grants_created_by; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_grants_created_by ON public.grants USING btree (created_by) WHERE (created_by IS NOT NULL);


--
-- Name: idx_grants_node_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_grants_node_id ON public.grants USING btree (node_id);


--
-- Name: idx_grants_node_organization; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_grants_node_organization ON public.grants USING btree (node_id, organization_id);


--
-- Name: idx_grants_organization_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_grants_organization_id ON public.grants USING btree (organization_id);


--
-- Name: idx_grants_user_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_grants_user_id ON public.grants USING btree (user_id);


--
-- Name: idx_ohn_affiliation; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_ohn_affiliation ON public.organization_hierarchy_nodes USING btree (affiliation_id, organization_id) WHERE (affiliation_id IS NOT NULL);


--
-- Name: idx_ohn_bufdir_unit_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_ohn_bufdir_unit_id ON public.organization_hierarchy_nodes USING btree (bufdir_unit_id);


--
-- Name: idx_ohn_created_by; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_ohn_created_by ON public.organization_hierarchy_nodes USING btree (created_by) WHERE (created_by IS NOT NULL);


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
-- Name: idx_ohn_parent_organization; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_ohn_parent_organization ON public.organization_hierarchy_nodes USING btree (parent_node_id, organization_id);


--
-- Name: idx_ohn_path; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX idx_ohn_path ON public.organization_hierarchy_nodes USING btree (path);


--
-- Name: idx_revisions_actor; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idx_revisions_actor ON public.revisions USING btree (actor_id, organization_id, revision) WHERE (actor_id IS NOT NULL);


--
-- Name: orgtree_audit_log_actor; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_audit_log_actor ON public.orgtree_audit_log USING btree (actor_id) WHERE (actor_id IS NOT NULL);


--
-- Name: orgtree_audit_log_unplaced; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_audit_log_unplaced ON public.orgtree_audit_log USING btree (organization_id) WHERE (revision IS NULL);


--
-- Name: orgtree_audit_log_user; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_audit_log_user ON public.orgtree_audit_log USING btree (user_id) WHERE (user_id IS NOT NULL);


--
-- Name: orgtree_invitations_created_by; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_invitations_created_by ON public.orgtree_invitations USING btree (created_by);


--
-- Name: orgtree_invitations_grant; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_invitations_grant ON public.orgtree_invitations USING btree (grant_id) WHERE (grant_id IS NOT NULL);


--
-- Name: orgtree_invitations_open; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_invitations_open ON public.orgtree_invitations USING btree (organization_id) WHERE (grant_id IS NULL);


--
-- Name: orgtree_periods_closed_by; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_periods_closed_by ON public.orgtree_periods USING btree (closed_by) WHERE (closed_by IS NOT NULL);


--
-- Name: orgtree_periods_reopened_by; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_periods_reopened_by ON public.orgtree_periods USING btree (reopened_by) WHERE (reopened_by IS NOT NULL);


--
-- Name: orgtree_periods_still_closed; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_periods_still_closed ON public.orgtree_periods USING btree (organization_id, last_day) WHERE (reopened_at IS NULL);


--
-- Name: orgtree_plans_organization; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_plans_organization ON public.orgtree_plans USING btree (organization_id, status);


--
-- Name: orgtree_plans_saved_by; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_plans_saved_by ON public.orgtree_plans USING btree (saved_by) WHERE (saved_by IS NOT NULL);


--
-- Name: orgtree_plans_scheduled; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_plans_scheduled ON public.orgtree_plans USING btree (apply_at) WHERE (status = 'scheduled'::text);


--
-- Name: orgtree_profiles_organization; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_profiles_organization ON public.orgtree_profiles USING btree (organization_id, user_id);


--
-- Name: orgtree_recorders_user; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_recorders_user ON public.orgtree_recorders USING btree (user_id, organization_id);


--
-- Name: orgtree_webhooks_created_by; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_webhooks_created_by ON public.orgtree_webhooks USING btree (created_by) WHERE (created_by IS NOT NULL);


--
-- Name: orgtree_webhooks_enabled; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_webhooks_enabled ON public.orgtree_webhooks USING btree (organization_id) WHERE enabled;


--
-- Name: orgtree_webhooks_organization; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX orgtree_webhooks_organization ON public.orgtree_webhooks USING btree (organization_id, id);


--
-- Name: uq_grants_key_hash; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX uq_grants_key_hash ON public.grants USING btree (key_hash) WHERE (key_hash IS NOT NULL);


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

ALTER TABLE public.organizations ENABLE ALWAYS TRIGGER announce;


--
-- Name: grants audit_delete; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_delete AFTER DELETE ON public.grants REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT WHEN ((current_setting('orgtree.write_path'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION public.orgtree_audit_outside_write();

ALTER TABLE public.grants ENABLE ALWAYS TRIGGER audit_delete;


--
-- Name: grants audit_insert; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_insert AFTER INSERT ON public.grants REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT WHEN ((current_setting('orgtree.write_path'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION public.orgtree_audit_outside_write();

ALTER TABLE public.grants ENABLE ALWAYS TRIGGER audit_insert;


--
-- Name: users audit_subject; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_subject AFTER UPDATE OF subject ON public.users FOR EACH ROW WHEN ((old.subject <> new.subject)) EXECUTE FUNCTION public.orgtree_audit_outside_write();

ALTER TABLE public.users ENABLE ALWAYS TRIGGER audit_subject;


--
-- Name: grants audit_truncate; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_truncate BEFORE TRUNCATE ON public.grants FOR EACH STATEMENT EXECUTE FUNCTION public.orgtree_audit_outside_write();

ALTER TABLE public.grants ENABLE ALWAYS TRIGGER audit_truncate;


--
-- Name: grants audit_update; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER audit_update AFTER UPDATE ON public.grants REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT WHEN ((current_setting('orgtree.write_path'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION public.orgtree_audit_outside_write();

ALTER TABLE public.grants ENABLE ALWAYS TRIGGER audit_update;


--
-- Name: activities clear_recorder; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER clear_recorder BEFORE UPDATE ON public.activities FOR EACH ROW WHEN (((old.recorded_at_us = new.recorded_at_us) AND ((old.node_id <> new.node_id) OR (old.kind <> new.kind) OR (old.occurred_on <> new.occurred_on) OR (old.count <> new.count) OR (old.participants <> new.participants) OR (old.minutes <> new.minutes)))) EXECUTE FUNCTION public.orgtree_clear_recorder();


--
-- Name: grants truncated_outside; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER truncated_outside BEFORE TRUNCATE ON public.grants FOR EACH STATEMENT EXECUTE FUNCTION public.orgtree_mark_written_outside();

ALTER TABLE public.grants ENABLE ALWAYS TRIGGER truncated_outside;


--
-- Name: organization_hierarchy_nodes truncated_outside; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER truncated_outside BEFORE TRUNCATE ON public.organization_hierarchy_nodes FOR EACH STATEMENT EXECUTE FUNCTION public.orgtree_mark_written_outside();

ALTER TABLE public.organization_hierarchy_nodes ENABLE ALWAYS TRIGGER truncated_outside;


--
-- Name: grants wait_if_paused; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER wait_if_paused BEFORE INSERT OR DELETE OR UPDATE ON public.grants FOR EACH STATEMENT WHEN ((current_setting('orgtree.write_path'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION public.orgtree_wait_if_paused();

ALTER TABLE public.grants ENABLE ALWAYS TRIGGER wait_if_paused;


--
-- Name: organization_hierarchy_nodes wait_if_paused; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER wait_if_paused BEFORE INSERT OR DELETE OR UPDATE ON public.organization_hierarchy_nodes FOR EACH STATEMENT WHEN ((current_setting('orgtree.write_path'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION public.orgtree_wait_if_paused();

ALTER TABLE public.organization_hierarchy_nodes ENABLE ALWAYS TRIGGER wait_if_paused;


--
-- Name: grants written_outside; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER written_outside BEFORE INSERT OR DELETE OR UPDATE ON public.grants FOR EACH ROW WHEN ((current_setting('orgtree.write_path'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION public.orgtree_mark_written_outside();

ALTER TABLE public.grants ENABLE ALWAYS TRIGGER written_outside;


--
-- Name: organization_hierarchy_nodes written_outside; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER written_outside BEFORE INSERT OR DELETE OR UPDATE ON public.organization_hierarchy_nodes FOR EACH ROW WHEN ((current_setting('orgtree.write_path'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION public.orgtree_mark_written_outside();

ALTER TABLE public.organization_hierarchy_nodes ENABLE ALWAYS TRIGGER written_outside;


--
-- Name: organizations written_outside; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER written_outside AFTER INSERT ON public.organizations FOR EACH ROW EXECUTE FUNCTION public.orgtree_mark_written_outside();

ALTER TABLE public.organizations ENABLE ALWAYS TRIGGER written_outside;


--
-- Name: users written_outside; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER written_outside AFTER INSERT OR DELETE OR UPDATE OF id, subject ON public.users FOR EACH ROW WHEN ((current_setting('orgtree.write_path'::text, true) IS DISTINCT FROM 'on'::text)) EXECUTE FUNCTION public.orgtree_mark_written_outside();

ALTER TABLE public.users ENABLE ALWAYS TRIGGER written_outside;


--
-- Name: grants grants_created_by_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.grants
    ADD CONSTRAINT grants_created_by_fkey FOREIGN KEY (created_by) REFERENCES public.users(id) ON DELETE SET NULL;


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
-- Name: organization_hierarchy_nodes node_has_affiliates; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.organization_hierarchy_nodes
    ADD CONSTRAINT node_has_affiliates FOREIGN KEY (affiliation_id, organization_id) REFERENCES public.organization_hierarchy_nodes(id, organization_id) DEFERRABLE INITIALLY DEFERRED;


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
-- Name: orgtree_audit_log orgtree_audit_log_actor_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_audit_log
    ADD CONSTRAINT orgtree_audit_log_actor_id_fkey FOREIGN KEY (actor_id) REFERENCES public.users(id) ON DELETE SET NULL;


--
-- Name: orgtree_audit_log orgtree_audit_log_organization_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_audit_log
    ADD CONSTRAINT orgtree_audit_log_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;


--
-- Name: orgtree_audit_log orgtree_audit_log_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_audit_log
    ADD CONSTRAINT orgtree_audit_log_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE SET NULL;


--
-- Name: orgtree_invitations orgtree_invitations_created_by_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_invitations
    ADD CONSTRAINT orgtree_invitations_created_by_fkey FOREIGN KEY (created_by) REFERENCES public.users(id) ON DELETE CASCADE;


--
-- Name: orgtree_invitations orgtree_invitations_organization_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_invitations
    ADD CONSTRAINT orgtree_invitations_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;


--
-- Name: orgtree_periods orgtree_periods_closed_by_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_periods
    ADD CONSTRAINT orgtree_periods_closed_by_fkey FOREIGN KEY (closed_by) REFERENCES public.users(id) ON DELETE SET NULL;


--
-- Name: orgtree_periods orgtree_periods_organization_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_periods
    ADD CONSTRAINT orgtree_periods_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;


--
-- Name: orgtree_periods orgtree_periods_reopened_by_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_periods
    ADD CONSTRAINT orgtree_periods_reopened_by_fkey FOREIGN KEY (reopened_by) REFERENCES public.users(id) ON DELETE SET NULL;


--
-- Name: orgtree_plans orgtree_plans_organization_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_plans
    ADD CONSTRAINT orgtree_plans_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;


--
-- Name: orgtree_plans orgtree_plans_saved_by_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_plans
    ADD CONSTRAINT orgtree_plans_saved_by_fkey FOREIGN KEY (saved_by) REFERENCES public.users(id) ON DELETE SET NULL;


--
-- Name: orgtree_profiles orgtree_profiles_organization_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_profiles
    ADD CONSTRAINT orgtree_profiles_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;


--
-- Name: orgtree_profiles orgtree_profiles_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_profiles
    ADD CONSTRAINT orgtree_profiles_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;


--
-- Name: orgtree_recorders orgtree_recorders_organization_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_recorders
    ADD CONSTRAINT orgtree_recorders_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;


--
-- Name: orgtree_recorders orgtree_recorders_user_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_recorders
    ADD CONSTRAINT orgtree_recorders_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;


--
-- Name: orgtree_webhooks orgtree_webhooks_created_by_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_webhooks
    ADD CONSTRAINT orgtree_webhooks_created_by_fkey FOREIGN KEY (created_by) REFERENCES public.users(id) ON DELETE SET NULL;


--
-- Name: orgtree_webhooks orgtree_webhooks_organization_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.orgtree_webhooks
    ADD CONSTRAINT orgtree_webhooks_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;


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


