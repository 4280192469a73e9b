-- Version 1 of the schema. A released version never changes: add schema-2.sql, and raise Schema.Version.
-- In every table, published_at comes from Kafka's timestamp, and generation from the table sources.

-- It has one row, which each writing transaction locks.
create table streamsurvey.schema_version (version integer primary key);
insert into streamsurvey.schema_version values (1);

-- A topic that is created again starts a new generation, whose records outrank the old one's whatever their revision.
create table streamsurvey.sources (
    survey text not null,
    topic text not null,
    generation integer generated always as identity,
    topic_id text,
    former_topic_ids text[] not null default '{}',
    primary key (survey, topic)
);

-- The last record's timestamp, in Unix milliseconds, tells a partition from another of the same name.
create table streamsurvey.offsets (
    survey text not null,
    topic text not null,
    partition integer not null,
    next_offset bigint not null,
    last_timestamp bigint not null,
    primary key (survey, topic, partition),
    foreign key (survey, topic) references streamsurvey.sources on delete cascade
);

create table streamsurvey.slots (
    survey text collate "C" not null,
    domain text collate "C" not null,
    time timestamptz not null,
    interval_seconds integer not null,
    mw double precision,
    lower_mw double precision,
    upper_mw double precision,
    mean double precision not null,
    standard_error double precision not null,
    lower double precision not null,
    upper double precision not null,
    confidence double precision not null,
    response_rate double precision not null,
    population_size bigint,
    robust_mean double precision,
    expected double precision,
    wave integer not null,
    final boolean not null,
    schema_version integer not null,
    revision bigint not null,
    generation integer not null,
    published_at timestamptz not null,
    primary key (survey, time, domain)
);

create table streamsurvey.periods (
    survey text collate "C" not null,
    domain text collate "C" not null,
    period text collate "C" not null,
    start timestamptz not null,
    "end" timestamptz not null,
    complete boolean not null,
    slots integer not null,
    mwh double precision,
    lower_mwh double precision,
    upper_mwh double precision,
    mean double precision not null,
    standard_error double precision not null,
    lower double precision not null,
    upper double precision not null,
    confidence double precision not null,
    response_rate double precision,
    population_size bigint,
    final boolean not null,
    schema_version integer not null,
    revision bigint not null,
    generation integer not null,
    published_at timestamptz not null,
    primary key (survey, start, domain, period)
);

-- Each earlier revision stood from published_at up to superseded_at, which is excluded.
create table streamsurvey.superseded_slots (like streamsurvey.slots, superseded_at timestamptz not null);
create index on streamsurvey.superseded_slots (survey, time, domain, superseded_at);

create table streamsurvey.superseded_periods (like streamsurvey.periods, superseded_at timestamptz not null);
create index on streamsurvey.superseded_periods (survey, start, domain, period, superseded_at);

-- The last retraction of each row keeps a lower revision that comes late from bringing it back. A slot's period is ''.
create table streamsurvey.retractions (
    survey text collate "C" not null,
    start timestamptz not null,
    domain text collate "C" not null,
    period text collate "C" not null,
    revision bigint not null,
    generation integer not null,
    published_at timestamptz not null,
    primary key (survey, start, domain, period)
);

-- The planner inlines these, and so uses the indexes, only while they are stable, not strict, and have no SET clause.
create function streamsurvey.slots_as_of(moment timestamptz) returns setof streamsurvey.slots
language sql stable parallel safe as $$
    select * from streamsurvey.slots where published_at <= moment
    union all
    select survey, domain, time, interval_seconds, mw, lower_mw, upper_mw, mean, standard_error, lower, upper,
        confidence, response_rate, population_size, robust_mean, expected, wave, final, schema_version, revision,
        generation, published_at
    from streamsurvey.superseded_slots where published_at <= moment and moment < superseded_at
$$;

create function streamsurvey.periods_as_of(moment timestamptz) returns setof streamsurvey.periods
language sql stable parallel safe as $$
    select * from streamsurvey.periods where published_at <= moment
    union all
    select survey, domain, period, start, "end", complete, slots, mwh, lower_mwh, upper_mwh, mean, standard_error,
        lower, upper, confidence, response_rate, population_size, final, schema_version, revision, generation,
        published_at
    from streamsurvey.superseded_periods where published_at <= moment and moment < superseded_at
$$;

create table streamsurvey.band (
    survey text collate "C" not null,
    domain text collate "C" not null,
    time timestamptz not null,
    interval_seconds integer not null,
    mean double precision,
    standard_error double precision,
    lower double precision,
    upper double precision,
    confidence double precision not null,
    response_rate double precision not null,
    population_size bigint not null,
    sample_size integer not null,
    robust_mean double precision,
    expected double precision,
    census double precision,
    forecast double precision,
    revision bigint not null,
    primary key (survey, domain, time)
);

-- What a band says of its whole window.
create table streamsurvey.band_summary (
    survey text collate "C" not null,
    domain text collate "C" not null,
    start timestamptz not null,
    "end" timestamptz not null,
    total jsonb,
    peak jsonb,
    warnings jsonb not null,
    revision bigint not null,
    generation integer not null,
    published_at timestamptz not null,
    primary key (survey, domain)
);

create table streamsurvey.alerts (
    survey text collate "C" not null,
    domain text collate "C" not null,
    rule text collate "C" not null,
    state text not null,
    time timestamptz not null,
    severity text,
    since timestamptz,
    reason text,
    window_end timestamptz,
    message text not null,
    figures jsonb not null,
    schema_version integer not null,
    revision bigint not null,
    published_at timestamptz not null
);

-- Two processes can both publish a change while a survey moves between them.
create unique index alerts_change on streamsurvey.alerts
    (survey, time, domain, rule, state, coalesce(window_end, '-infinity'));
