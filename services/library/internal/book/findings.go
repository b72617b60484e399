package book

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/lanspread/lanspread/pkg/contract"
)

// Findings says what is wrong with the catalog's files.
func (b *Book) Findings() (findings []contract.Finding) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.games.fault != nil {
		findings = append(findings, b.games.finding("catalog_unreadable", contract.Problem, "catalog"))
	}
	if b.cover.fault != nil {
		findings = append(findings, b.cover.finding("covers_unreadable", contract.Warning, "archive of covers"))
	}
	if skipped := b.games.skipped; b.games.fault == nil && len(skipped) > 0 {
		findings = append(findings, contract.Finding{
			Code: "catalog_rows_skipped", Severity: contract.Warning, Subject: b.games.path,
			Message: fmt.Sprintf("Rows of the catalog were left out, %d in all. The first: %s.", len(skipped), skipped[0]),
			Remedy:  "Correct game_id in those rows.",
		})
	}
	return findings
}

func (s source) finding(code string, severity contract.Severity, what string) contract.Finding {
	finding := contract.Finding{
		Code: code, Severity: severity, Subject: s.path,
		Message: fmt.Sprintf("The %s %s cannot be read: %v.", what, s.path, s.fault),
		Remedy:  "Replace it with a whole copy; it is read again by itself.",
	}
	if errors.Is(s.fault, fs.ErrNotExist) {
		finding.Message = fmt.Sprintf("The %s %s does not exist.", what, s.path)
		finding.Remedy = "Put it there, or correct the setting catalog.file. If the ETI launcher's copy is gone for good, run: lanspread rescan --rebuild"
	}
	if s.stored != "" {
		finding.Message += " The last good one stays in use."
	}
	return finding
}
