package catalog

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/textfile"
)

// row is a table's row as text by column. A missing column or a NULL reads as "".
type row map[string]string

// number gives 3, "3" and 3.0 one spelling.
func (r row) number(column string) string {
	return strings.TrimSuffix(strings.TrimSpace(r[column]), ".0")
}

func (r row) localized(prefix string, convert func(string) string) contract.Localized {
	texts := contract.Localized{}
	for _, language := range languages {
		texts[language] = convert(r[prefix+language])
	}
	return texts
}

func asIs(text string) string { return text }

// readTable visits the rows with those of the wanted columns that exist. It
// reports false if the table or its first wanted column does not.
func readTable(ctx context.Context, db *sql.DB, table string, wanted []string, visit func(row)) (bool, error) {
	// A view or a generated column could pass an access key off as a title.
	var listed sql.NullString
	err := db.QueryRowContext(ctx, `SELECT group_concat(lower(c.name), char(10)) FROM sqlite_schema t, pragma_table_info(t.name) c
		WHERE t.type = 'table' AND t.rootpage > 0 AND lower(t.name) = ?`, table).Scan(&listed)
	present := strings.Split(listed.String, "\n")
	if err != nil || !slices.Contains(present, wanted[0]) {
		return false, err
	}
	var columns, selected []string
	for _, column := range wanted {
		if slices.Contains(present, column) {
			columns, selected = append(columns, column), append(selected, "coalesce(CAST("+column+" AS TEXT), '')")
		}
	}
	rows, err := db.QueryContext(ctx, "SELECT "+strings.Join(selected, ", ")+" FROM "+table)
	if err != nil {
		return false, err
	}
	defer rows.Close()
	values, fields := make([]string, len(columns)), make([]any, len(columns))
	for i := range values {
		fields[i] = &values[i]
	}
	for count := 1; rows.Next(); count++ {
		if count > MaxGames {
			return false, fmt.Errorf("its table %s has more than the limit of %d rows", table, MaxGames)
		}
		if err := rows.Scan(fields...); err != nil {
			return false, err
		}
		r := row{}
		for i, value := range values {
			if r[columns[i]] = value; !utf8.ValidString(value) {
				r[columns[i]] = textfile.Decode([]byte(value))
			}
		}
		visit(r)
	}
	return true, rows.Err()
}
