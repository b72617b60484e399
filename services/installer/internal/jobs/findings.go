package jobs

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

// littleSpace is less than most games need to be downloaded and unpacked.
const littleSpace = 5_000_000_000

// Findings is the jobs' part of doctor's report.
func (r *Runner) Findings() (findings []contract.Finding) {
	for id, err := range r.unrecovered.Range {
		findings = append(findings, contract.Finding{
			Code: "recovery_failed", Severity: contract.Problem, Subject: fmt.Sprint(id), Message: fmt.Sprint(err),
			Remedy: "Mend the cause. Every action on this game tries the recovery again.",
		})
	}
	for id := range r.recovering.Range {
		findings = append(findings, contract.Finding{
			Code: "recovering", Severity: contract.Warning, Subject: fmt.Sprint(id), Message: fmt.Sprintf(stillRecovering+".", id),
			Remedy: "Wait for it. If the folder is a link to a share, reconnect the share.",
		})
	}
	slices.SortFunc(findings, func(a, b contract.Finding) int { return cmp.Compare(a.Subject, b.Subject) })
	if r.home.Check() != nil {
		return findings // Library reports a games folder that is away.
	}
	space, err := r.fsys.Space(r.Games)
	if err != nil {
		return findings
	}
	free := contract.Finding{Code: "free_space", Severity: contract.Info, Subject: r.Games, Message: disk.SizeText(space.Free) + " is free for games."}
	if space.Free < littleSpace {
		free.Severity, free.Remedy = contract.Warning, "Uninstall and remove games that you are done with, or choose a games folder on a larger disk."
	}
	findings = append(findings, free)
	if space.ZeroFills {
		slow := contract.Finding{
			Code: "file_system", Severity: contract.Warning, Subject: r.Games,
			Message: fmt.Sprintf("The games folder is on %s, which is slow to make room for a download.", space.Kind),
			Remedy:  "Choose a games folder on an NTFS, APFS or Linux disk.",
		}
		if space.MaxFile < littleSpace {
			slow.Message += fmt.Sprintf(" It holds no file over %s.", disk.SizeText(space.MaxFile))
		}
		findings = append(findings, slow)
	}
	return findings
}
