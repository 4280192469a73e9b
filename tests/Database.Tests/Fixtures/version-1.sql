-- A dump of version 1, with a superseded slot and period, and a retraction. It is frozen: never edit it.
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
CREATE SCHEMA streamsurvey;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE streamsurvey.periods (
    survey text NOT NULL COLLATE pg_catalog."C",
    domain text NOT NULL COLLATE pg_catalog."C",
    period text NOT NULL COLLATE pg_catalog."C",
    start timestamp with time zone NOT NULL,
    "end" timestamp with time zone NOT NULL,
    complete boolean NOT NULL,
    slots integer NOT NULL,
    mwh double precision,
    lower_mwh double precision,
    upper_mwh double precision,
    mean double precision NOT NULL,
    standard_error double precision NOT NULL,
    lower double precision NOT NULL,
    upper double precision NOT NULL,
    confidence double precision NOT NULL,
    response_rate double precision,
    population_size bigint,
    final boolean NOT NULL,
    schema_version integer NOT NULL,
    revision bigint NOT NULL,
    generation integer NOT NULL,
    published_at timestamp with time zone NOT NULL
);
CREATE FUNCTION streamsurvey.periods_as_of(moment timestamp with time zone) RETURNS SETOF streamsurvey.periods
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
    select * from streamsurvey.periods where published_at <= moment
    union all
    select survey, domain, period, start, "end", complete, slots, mwh, lower_mwh, upper_mwh, mean, standard_error,
        lower, upper, confidence, response_rate, population_size, final, schema_version, revision, generation,
        published_at
    from streamsurvey.superseded_periods where published_at <= moment and moment < superseded_at
$$;
CREATE TABLE streamsurvey.slots (
    survey text NOT NULL COLLATE pg_catalog."C",
    domain text NOT NULL COLLATE pg_catalog."C",
    "time" timestamp with time zone NOT NULL,
    interval_seconds integer NOT NULL,
    mw double precision,
    lower_mw double precision,
    upper_mw double precision,
    mean double precision NOT NULL,
    standard_error double precision NOT NULL,
    lower double precision NOT NULL,
    upper double precision NOT NULL,
    confidence double precision NOT NULL,
    response_rate double precision NOT NULL,
    population_size bigint,
    robust_mean double precision,
    expected double precision,
    wave integer NOT NULL,
    final boolean NOT NULL,
    schema_version integer NOT NULL,
    revision bigint NOT NULL,
    generation integer NOT NULL,
    published_at timestamp with time zone NOT NULL
);
CREATE FUNCTION streamsurvey.slots_as_of(moment timestamp with time zone) RETURNS SETOF streamsurvey.slots
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
    select * from streamsurvey.slots where published_at <= moment
    union all
    select survey, domain, time, interval_seconds, mw, lower_mw, upper_mw, mean, standard_error, lower, upper,
        confidence, response_rate, population_size, robust_mean, expected, wave, final, schema_version, revision,
        generation, published_at
    from streamsurvey.superseded_slots where published_at <= moment and moment < superseded_at
$$;
CREATE TABLE streamsurvey.alerts (
    survey text NOT NULL COLLATE pg_catalog."C",
    domain text NOT NULL COLLATE pg_catalog."C",
    rule text NOT NULL COLLATE pg_catalog."C",
    state text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    severity text,
    since timestamp with time zone,
    reason text,
    window_end timestamp with time zone,
    message text NOT NULL,
    figures jsonb NOT NULL,
    schema_version integer NOT NULL,
    revision bigint NOT NULL,
    published_at timestamp with time zone NOT NULL
);
CREATE TABLE streamsurvey.band (
    survey text NOT NULL COLLATE pg_catalog."C",
    domain text NOT NULL COLLATE pg_catalog."C",
    "time" timestamp with time zone NOT NULL,
    interval_seconds integer NOT NULL,
    mean double precision,
    standard_error double precision,
    lower double precision,
    upper double precision,
    confidence double precision NOT NULL,
    response_rate double precision NOT NULL,
    population_size bigint NOT NULL,
    sample_size integer NOT NULL,
    robust_mean double precision,
    expected double precision,
    census double precision,
    forecast double precision,
    revision bigint NOT NULL
);
CREATE TABLE streamsurvey.band_summary (
    survey text NOT NULL COLLATE pg_catalog."C",
    domain text NOT NULL COLLATE pg_catalog."C",
    start timestamp with time zone NOT NULL,
    "end" timestamp with time zone NOT NULL,
    total jsonb,
    peak jsonb,
    warnings jsonb NOT NULL,
    revision bigint NOT NULL,
    generation integer NOT NULL,
    published_at timestamp with time zone NOT NULL
);
CREATE TABLE streamsurvey.offsets (
    survey text NOT NULL,
    topic text NOT NULL,
    partition integer NOT NULL,
    next_offset bigint NOT NULL,
    last_timestamp bigint NOT NULL
);
CREATE TABLE streamsurvey.retractions (
    survey text NOT NULL COLLATE pg_catalog."C",
    start timestamp with time zone NOT NULL,
    domain text NOT NULL COLLATE pg_catalog."C",
    period text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    generation integer NOT NULL,
    published_at timestamp with time zone NOT NULL
);
CREATE TABLE streamsurvey.schema_version (
    version integer NOT NULL
);
CREATE TABLE streamsurvey.sources (
    survey text NOT NULL,
    topic text NOT NULL,
    generation integer NOT NULL,
    topic_id text,
    former_topic_ids text[] DEFAULT '{}'::text[] NOT NULL
);
ALTER TABLE streamsurvey.sources ALTER COLUMN generation ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME streamsurvey.sources_generation_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE streamsurvey.superseded_periods (
    survey text NOT NULL COLLATE pg_catalog."C",
    domain text NOT NULL COLLATE pg_catalog."C",
    period text NOT NULL COLLATE pg_catalog."C",
    start timestamp with time zone NOT NULL,
    "end" timestamp with time zone NOT NULL,
    complete boolean NOT NULL,
    slots integer NOT NULL,
    mwh double precision,
    lower_mwh double precision,
    upper_mwh double precision,
    mean double precision NOT NULL,
    standard_error double precision NOT NULL,
    lower double precision NOT NULL,
    upper double precision NOT NULL,
    confidence double precision NOT NULL,
    response_rate double precision,
    population_size bigint,
    final boolean NOT NULL,
    schema_version integer NOT NULL,
    revision bigint NOT NULL,
    generation integer NOT NULL,
    published_at timestamp with time zone NOT NULL,
    superseded_at timestamp with time zone NOT NULL
);
CREATE TABLE streamsurvey.superseded_slots (
    survey text NOT NULL COLLATE pg_catalog."C",
    domain text NOT NULL COLLATE pg_catalog."C",
    "time" timestamp with time zone NOT NULL,
    interval_seconds integer NOT NULL,
    mw double precision,
    lower_mw double precision,
    upper_mw double precision,
    mean double precision NOT NULL,
    standard_error double precision NOT NULL,
    lower double precision NOT NULL,
    upper double precision NOT NULL,
    confidence double precision NOT NULL,
    response_rate double precision NOT NULL,
    population_size bigint,
    robust_mean double precision,
    expected double precision,
    wave integer NOT NULL,
    final boolean NOT NULL,
    schema_version integer NOT NULL,
    revision bigint NOT NULL,
    generation integer NOT NULL,
    published_at timestamp with time zone NOT NULL,
    superseded_at timestamp with time zone NOT NULL
);
INSERT INTO streamsurvey.alerts VALUES ('test', 'all', 'peak', 'firing', '2013-01-14 00:30:00+00', 'critical', '2013-01-14 00:00:00+00', NULL, '2013-01-14 01:00:00+00', 'It''s high''); drop table streamsurvey.alerts; --', '{"mean": 0.75, "limit": 0.5}', 1, 2, '2027-01-02 13:45:02.431+00');
INSERT INTO streamsurvey.band VALUES ('test', 'all', '2013-01-14 00:00:00+00', 1800, 2.1, 0.01, 0.03, 0.5, 0.95, 1, 100, 10, 0.11, 0.12, 0.14, 0.15, 2);
INSERT INTO streamsurvey.band VALUES ('test', 'all', '2013-01-14 00:30:00+00', 1800, NULL, NULL, NULL, NULL, 0.95, 0, 100, 10, NULL, 0.13, NULL, 0.16, 2);
INSERT INTO streamsurvey.band VALUES ('test', 'all', '2013-01-14 01:00:00+00', 1800, 0.2, 0.02, 0.04, 0.6, 0.95, 0.9, 100, 10, 0.21, 0.22, NULL, 0.23, 2);
INSERT INTO streamsurvey.band_summary VALUES ('test', 'all', '2013-01-14 00:00:00+00', '2013-01-14 01:30:00+00', NULL, '{"mean": 1, "time": "2013-01-14T00:00:00Z", "lower": 0.5, "upper": 1.5}', '[{"code": "lowResponse", "message": "It''s \"weak\"."}]', 2, 4, '2027-01-02 13:45:02.419+00');
INSERT INTO streamsurvey.offsets VALUES ('test', 'streamsurvey.slots', 0, 4, 1772323202000);
INSERT INTO streamsurvey.offsets VALUES ('test', 'streamsurvey.periods', 0, 2, 1772323202000);
INSERT INTO streamsurvey.offsets VALUES ('test', 'streamsurvey.alerts', 0, 1, 1798897502431);
INSERT INTO streamsurvey.offsets VALUES ('test', 'streamsurvey.bands', 0, 1, 1798897502419);
INSERT INTO streamsurvey.periods VALUES ('test', 'all', '1h', '2013-01-14 00:00:00+00', '2013-01-14 01:00:00+00', true, 2, 2.5, 2.25, 2.75, 2.1, 0.02, 2.05, 2.15, 0.95, 0.75, 100, false, 1, 2, 2, '2026-03-01 00:00:02+00');
INSERT INTO streamsurvey.retractions VALUES ('test', '2013-01-14 00:30:00+00', 'all', '', 2, 1, '2026-03-01 00:00:02+00');
INSERT INTO streamsurvey.schema_version VALUES (1);
INSERT INTO streamsurvey.slots VALUES ('test', 'all', '2013-01-14 00:00:00+00', 1800, 2.2, 2.19, 2.21, 2.1, 0.02, 2.05, 2.15, 0.95, 0.75, 100, 0.3, 0.4, 2, false, 1, 2, 1, '2026-03-01 00:00:02+00');
INSERT INTO streamsurvey.sources OVERRIDING SYSTEM VALUE VALUES ('test', 'streamsurvey.slots', 1, NULL, '{}');
INSERT INTO streamsurvey.sources OVERRIDING SYSTEM VALUE VALUES ('test', 'streamsurvey.periods', 2, NULL, '{}');
INSERT INTO streamsurvey.sources OVERRIDING SYSTEM VALUE VALUES ('test', 'streamsurvey.alerts', 3, NULL, '{}');
INSERT INTO streamsurvey.sources OVERRIDING SYSTEM VALUE VALUES ('test', 'streamsurvey.bands', 4, NULL, '{}');
INSERT INTO streamsurvey.superseded_periods VALUES ('test', 'all', '1h', '2013-01-14 00:00:00+00', '2013-01-14 01:00:00+00', true, 2, 1.5, 1.25, 1.75, 1.1, 0.02, 1.05, 1.15, 0.95, 0.75, 100, false, 1, 1, 2, '2026-03-01 00:00:01+00', '2026-03-01 00:00:02+00');
INSERT INTO streamsurvey.superseded_slots VALUES ('test', 'all', '2013-01-14 00:00:00+00', 1800, 1.2, 1.19, 1.21, 1.1, 0.02, 1.05, 1.15, 0.95, 0.75, 100, 0.3, 0.4, 2, false, 1, 1, 1, '2026-03-01 00:00:01+00', '2026-03-01 00:00:02+00');
INSERT INTO streamsurvey.superseded_slots VALUES ('test', 'all', '2013-01-14 00:30:00+00', 1800, 1.2, 1.19, 1.21, 1.1, 0.02, 1.05, 1.15, 0.95, 0.75, 100, 0.3, 0.4, 2, false, 1, 1, 1, '2026-03-01 00:00:01+00', '2026-03-01 00:00:02+00');
SELECT pg_catalog.setval('streamsurvey.sources_generation_seq', 4, true);
ALTER TABLE ONLY streamsurvey.band
    ADD CONSTRAINT band_pkey PRIMARY KEY (survey, domain, "time");
ALTER TABLE ONLY streamsurvey.band_summary
    ADD CONSTRAINT band_summary_pkey PRIMARY KEY (survey, domain);
ALTER TABLE ONLY streamsurvey.offsets
    ADD CONSTRAINT offsets_pkey PRIMARY KEY (survey, topic, partition);
ALTER TABLE ONLY streamsurvey.periods
    ADD CONSTRAINT periods_pkey PRIMARY KEY (survey, start, domain, period);
ALTER TABLE ONLY streamsurvey.retractions
    ADD CONSTRAINT retractions_pkey PRIMARY KEY (survey, start, domain, period);
ALTER TABLE ONLY streamsurvey.schema_version
    ADD CONSTRAINT schema_version_pkey PRIMARY KEY (version);
ALTER TABLE ONLY streamsurvey.slots
    ADD CONSTRAINT slots_pkey PRIMARY KEY (survey, "time", domain);
ALTER TABLE ONLY streamsurvey.sources
    ADD CONSTRAINT sources_pkey PRIMARY KEY (survey, topic);
CREATE UNIQUE INDEX alerts_change ON streamsurvey.alerts USING btree (survey, "time", domain, rule, state, COALESCE(window_end, '-infinity'::timestamp with time zone));
CREATE INDEX superseded_periods_survey_start_domain_period_superseded_at_idx ON streamsurvey.superseded_periods USING btree (survey, start, domain, period, superseded_at);
CREATE INDEX superseded_slots_survey_time_domain_superseded_at_idx ON streamsurvey.superseded_slots USING btree (survey, "time", domain, superseded_at);
ALTER TABLE ONLY streamsurvey.offsets
    ADD CONSTRAINT offsets_survey_topic_fkey FOREIGN KEY (survey, topic) REFERENCES streamsurvey.sources(survey, topic) ON DELETE CASCADE;
