-- dialect: snowflake
-- All of this is understood or harmless, so nothing is unparsed or opaque.
create or replace TRANSIENT TABLE D.S.T cluster by (ID)(ID NUMBER(38,0) NOT NULL autoincrement start 1 increment 1 order, N VARCHAR(9) COLLATE
'en-ci' WITH TAG (a='b') COMMENT 'x', X TIMESTAMP_NTZ(9) DEFAULT CURRENT_TIMESTAMP(), constraint PK primary key (ID) rely)COMMENT='x';
create external table e (a int as (value:a::int)) with location = @s/p/ auto_refresh = true file_format = (type = parquet);
create dynamic table dt (a) target_lag = '1 minute' warehouse = w refresh_mode = auto as select id from d.s.t;
create secure view v (a comment 'x') copy grants comment = 'x' as select 1;
alter table d.s.t set comment = 'x', data_retention_time_in_days = 1;
alter table d.s.t add column a int, b int default 1;
alter table d.s.t alter column a set not null, column b comment 'x';
alter table d.s.t cluster by (a, b);
alter table d.s.t drop column a, b;
alter session set query_tag = 'x', timezone = 'UTC';
set x = 1;
use role r;
use warehouse w;
alter warehouse w suspend;
create file format f type = csv;
alter task t resume;
alter dynamic table dt refresh;
create table c clone d.s.t at (offset => -60);
-- answers sql_dialect(D): snowflake
