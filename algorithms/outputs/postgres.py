"""What only a PostgreSQL server can say about its tables."""

import json
import re
from typing import Any

from qgis.core import QgsDataSourceUri, QgsProviderRegistry

from ..host.compat import CONNECTION_ERRORS


def connection(provider: str, uri: QgsDataSourceUri) -> Any:
    registry: Any = QgsProviderRegistry.instance()
    return registry.providerMetadata(provider).createConnection(uri.uri(False), {})


def query(uri: QgsDataSourceUri, sql: str) -> list[list[Any]]:
    try:
        return list(connection("postgres", uri).executeSql(sql))
    except CONNECTION_ERRORS as error:
        raise OSError(str(error)) from None


def tables_behind(uri: QgsDataSourceUri) -> list[tuple[object, str]]:
    """The database, under whatever name it is reached, with the table and those that it reads."""
    ((*database, schema),) = query(
        uri, "SELECT pg_postmaster_start_time()::text, current_database(), current_schema()"
    )
    tables = [f"{uri.schema() or schema}.{uri.table()}"]
    is_query = uri.table().startswith("(")
    if is_query or query(uri, f"SELECT 1 WHERE {_oid(uri)} IS NOT NULL"):
        rows = f"{uri.table() if is_query else _name(uri)} AS rows"
        ((plan,),) = query(uri, f"EXPLAIN (VERBOSE, FORMAT YAML) SELECT * FROM {rows}")
        read = re.findall(r'Relation Name: (".*")\s+Schema: (".*")', plan)
        tables += [f"{json.loads(schema)}.{json.loads(name)}" for name, schema in read]
    return [(tuple(database), table) for table in tables]


def obstacles(uri: QgsDataSourceUri) -> list[str]:
    """What would stop a table from being dropped: views and keys on it, or another owner."""
    rows = query(
        uri,
        "SELECT DISTINCT pg_describe_object(classid, objid, 0) FROM pg_depend "
        f"WHERE refobjid = {_oid(uri)} AND refclassid = 'pg_class'::regclass AND deptype = 'n' "
        "AND (classid, objid) NOT IN (SELECT classid, objid FROM pg_depend "
        f"WHERE refobjid = {_oid(uri)} AND deptype IN ('a', 'i')) "
        "UNION SELECT pg_describe_object(tableoid, oid, 0) || ' of ' || relowner::regrole "
        f"FROM pg_class WHERE oid = {_oid(uri)} "
        "AND (relkind NOT IN ('r', 'p') OR NOT pg_has_role(relowner, 'USAGE'))",
    )
    return [row[0] for row in rows]


def drop(uri: QgsDataSourceUri) -> None:
    query(uri, f"DROP TABLE IF EXISTS {_name(uri)}")


def replace(old: QgsDataSourceUri, new: QgsDataSourceUri) -> None:
    """Statements that are sent together are one transaction."""
    query(
        old,
        f"SET LOCAL lock_timeout = '10s'; DROP TABLE IF EXISTS {_name(old)}; "
        f"ALTER TABLE {_name(new)} RENAME TO {_identifier(old.table())}",
    )


def _identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _name(uri: QgsDataSourceUri) -> str:
    return ".".join(map(_identifier, filter(None, (uri.schema(), uri.table()))))


def _oid(uri: QgsDataSourceUri) -> str:
    literal = _name(uri).replace("\\", "\\\\").replace("'", "''")
    return f"to_regclass(E'{literal}')"
